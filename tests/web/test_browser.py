import json

import pytest

import sonccert
from tests.web import served

pytest.importorskip("selenium")
pytestmark = pytest.mark.skipif(not served.has_browser(), reason="needs chromium and chromedriver")

from selenium.webdriver import ActionChains, Keys  # noqa: E402
from selenium.webdriver.support.wait import WebDriverWait  # noqa: E402


class Page:
    def __init__(self, driver, address):
        self.driver, self.address = driver, address

    def open(self, fragment=""):
        self.driver.get("about:blank")
        self.driver.get(self.address + fragment)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def wait_for(self, selector, words=""):
        script = "return document.querySelector(arguments[0])?.textContent"

        def is_there(driver):
            text = driver.execute_script(script, selector)
            return text is not None and words in text

        WebDriverWait(self.driver, served.PATIENCE, 0.05).until(is_there)
        return self.find(selector)


@pytest.fixture(scope="module")
def driver():
    with served.browser() as driver:
        yield driver


@pytest.fixture
def page(driver, address):
    yield Page(driver, address)
    assert not driver.get_log("browser")


def test_what_is_typed_is_typeset_proved_saved_and_kept_in_the_address(page, tmp_path):
    page.open()
    page.find("#text").send_keys("x + 1/x >= 2 for x > 0")
    page.wait_for("#echo:not(.stale) mfrac")
    for view in ("graphs", "prove"):
        page.find(f"#to-{view}").click()
        page.wait_for(f"#{view}:not([hidden])")
    page.find("#text").send_keys(Keys.CONTROL, Keys.ENTER)
    page.wait_for("#answer .verdict", "Proved")
    page.driver.refresh()
    assert page.find("#text").get_property("value") == "x + 1/x >= 2 for x > 0"
    page.wait_for("#answer [value=json]").click()
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    page.find("#answer .save").click()
    saved = tmp_path / "result.json"
    WebDriverWait(page.driver, served.PATIENCE, 0.05).until(
        lambda _: saved.exists() and saved.stat().st_size
    )
    assert json.loads(saved.read_text("utf-8"))["status"] == "proved"


def test_a_dropped_result_is_verified(page):
    page.open()
    drop = """
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([arguments[0]], "result.json"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    """
    page.driver.execute_script(drop, sonccert.prove("x^2 + 1 >= 2*x").to_json())
    assert "Verified" in page.wait_for("#answer[data-verdict=yes] article").text


def test_an_error_marks_its_place(page):
    page.open("#prove?text=x^2 ) >= 0")
    assert page.wait_for("mark").text == ")"
    assert page.find("#text").get_property("selectionStart") == 4


def test_markup_in_a_name_or_an_error_stays_text(page):
    name = "|<img src=x onerror=alert(1)>|"
    for assertion, words in [
        (f"(< {name} 0)", "Disproved"),
        (f"(< |{name[2:]} 0)", "not declared"),
    ]:
        page.open(f"#prove?text=(declare-const {name} Real)(assert {assertion})")
        page.wait_for("#answer", words)
        assert not page.driver.find_elements("css selector", "img")
    assert "onerror=alert(1)>" in page.find("#answer .error").text


def test_points_are_placed_by_keys_and_by_the_mouse(page):
    page.open("#graphs?size=8")
    lattice = page.find("#lattice")
    lattice.send_keys("a", Keys.RIGHT * 4, "a", Keys.LEFT * 4, Keys.UP * 4, "a")
    page.wait_for("#maximal", "15 vertices")
    page.find("#tools [value=targets]").click()
    # From the middle of the lattice, which is (4, 4), to (1, 1).
    offset = round(3 * lattice.size["width"] / 9)
    ActionChains(page.driver).move_to_element_with_offset(
        lattice, -offset, offset
    ).click().perform()
    page.wait_for("#minimal", "2 binomial squares")
    assert page.find("#lattice .heads").get_attribute("d").count("Z") == 4
    assert "targets=1%2C1" in page.driver.current_url


def test_long_work_shows_its_progress_and_can_be_cancelled(page):
    endless = "&".join(f"{key}={served.ENDLESS[key]}" for key in ("anchors", "targets", "domain"))
    page.open(f"#graphs?{endless}")
    page.wait_for("#minimal .progress:not([hidden]) button").click()
    assert page.wait_for("#minimal .trouble", "Cancelled")
    assert not page.find("#minimal .progress").is_displayed()


def test_a_long_formula_does_not_widen_a_phone(page):
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    page.open("#prove?text=" + "%2B".join(f"x{i}^2" for i in range(40)))
    page.wait_for("#answer .verdict")
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 360
    page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
