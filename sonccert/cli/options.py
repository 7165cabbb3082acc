"""Click's parameters from the table of options, and arguments that may begin with a minus sign."""

import re

import click

from sonccert.api.options import Option, flag


def parameter(option: Option) -> click.Option:
    """The flag for an option. One that is not given is None, and the table has its default."""
    if option.default is False:
        return click.Option([flag(option.name)], is_flag=True, default=None, help=option.help)
    kind: object = str
    default = option.default
    if option.choices:
        kind = click.Choice(option.choices)
    elif isinstance(default, float):
        kind, default = float, f"{default:g}"
    return click.Option(
        [flag(option.name)],
        type=kind,
        metavar=option.metavar,
        required=option.required,
        multiple=option.repeats,
        help=option.help + (f" Default: {default}." if default else ""),
    )


class SignedCommand(click.Command):
    """A command for which `-x^2 + 1` is an argument, and not the options -x, -^ and so on."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_value = {
            name: not option.is_flag
            for option in self.get_params(ctx)
            if isinstance(option, click.Option)
            for name in option.opts
        }
        options: list[str] = []
        arguments: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                arguments.extend(words)
            elif word in takes_value or re.match(r"--[\w-]+(=|\Z)", word):
                options.append(word)
                if takes_value.get(word):
                    if (value := next(words, None)) is None:
                        raise click.UsageError(f"Option '{word}' requires an argument.", ctx)
                    options.append(value)
            else:
                arguments.append(word)
        return super().parse_args(ctx, [*options, "--", *arguments])
