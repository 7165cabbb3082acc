"""The running example of Blanco and Martínez-Antón, and why Motzkin's polynomial is not SOS."""

from sonccert import NoGraphError, maximal_graph, minimal_graph, minimal_graphs

triangle, target = [(0, 0), (7, 0), (0, 7)], (1, 1)
for domain in ("integer", "real"):
    graphs = minimal_graphs(triangle, [target], domain=domain)
    print(f"{domain}: {len(graphs)} minimal graphs of {len(graphs[0].vertices)} vertices")

motzkin = [(0, 0), (4, 2), (2, 4)]
print(f"\n{maximal_graph(motzkin)}\n")
try:
    minimal_graph(motzkin, [(2, 2)])
except NoGraphError as error:
    print(error)

tripled = minimal_graph([(3 * x, 3 * y) for x, y in motzkin], [(6, 6)])
print(f"but three times as large, it has a graph of {len(tripled.vertices)} vertices")
