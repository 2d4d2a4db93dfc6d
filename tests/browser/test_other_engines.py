"""The main job and a room in Firefox and in WebKit, which Selenium drives."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import largesse
from tests.room.members import Teacher
from tests.serving import ROOT, free_port

# Everything but loopback goes to a proxy that is not there, and Firefox asks for little.
_QUIET = {
    "app.update.auto": False,
    "app.normandy.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.proxy.type": 1,
    "toolkit.telemetry.enabled": False,
}


def program(*names):
    path = os.pathsep.join([str(ROOT / "build/geckodriver/bin"), os.environ["PATH"]])
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {names[0]}.")
    return found


@contextmanager
def firefox(home):
    options, closed = webdriver.FirefoxOptions(), free_port()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("-headless")
    for name, value in _QUIET.items():
        options.set_preference(name, value)
    for kind in ("http", "ssl"):
        options.set_preference(f"network.proxy.{kind}", "127.0.0.1")
        options.set_preference(f"network.proxy.{kind}_port", closed)
    service = webdriver.FirefoxService(program("geckodriver"), env=os.environ | {"HOME": str(home)})
    with webdriver.Firefox(options, service) as driver:
        yield driver


@contextmanager
def webkit(home):
    options = webdriver.WebKitGTKOptions()
    browsers = map(str, Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))
    options.binary_location = program("MiniBrowser", *browsers)
    options.add_argument("--automation")
    command = [
        program("Xvfb"),
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "1400x900x24",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            place = {"HOME": str(home), "DISPLAY": f":{screen.stdout.readline().strip()}"}
            place["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"
            service = webdriver.WebKitGTKService(program("WebKitWebDriver"), env=os.environ | place)
            with webdriver.WebKitGTK(options=options, service=service) as driver:
                yield driver
        finally:
            screen.terminate()


class User:
    def __init__(self, driver):
        self.driver = driver
        self.wait = WebDriverWait(driver, 60, 0.1, [WebDriverException]).until

    def sees(self, selector, text):
        self.wait(lambda driver: text in driver.find_element(By.CSS_SELECTOR, selector).text, text)

    def presses(self, words):
        path = f"//*[self::a or self::button or self::label][normalize-space()='{words}']"
        self.wait(lambda driver: driver.find_element(By.XPATH, path).click() or True, words)

    def holds(self, script):
        self.wait(lambda driver: driver.execute_script(f"return {script}"), script)


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_the_main_job_and_a_room(engine, server, tmp_path, monkeypatch):
    monkeypatch.setenv("SE_OFFLINE", "true")
    monkeypatch.setenv("SE_AVOID_STATS", "true")
    with engine(tmp_path) as driver:
        user = User(driver)
        driver.set_window_size(1366, 860)
        driver.get(f"{server.url}/network")
        user.presses("Generate")
        user.wait(lambda _: driver.find_element(By.ID, "generate-start").click() or True)
        user.sees("#context", "100 nodes")
        user.presses("Optimize it →")
        user.sees("#answer-note", "Press Optimize")
        user.presses("Exact")
        user.holds("largesse.state.settings.method === 'exact'")
        driver.find_element(By.ID, "optimize-start").click()
        best = largesse.solve(largesse.generate_network("barabasi-albert"))
        user.sees("#answer", f"{best.critical_ratio:.2f} times")
        user.holds("largesse.view('donations-view').cy.edges('[?ahead], [?back]').length > 80")
        user.holds("document.querySelector('#degree-scatter .point')")
        assert not driver.find_element(By.CLASS_NAME, "too-old").is_displayed()

        teacher = Teacher(server.url).open()
        driver.get(f"{server.url}/join/{teacher.code}")
        user.wait(lambda _: driver.find_element(By.NAME, "nickname")).send_keys("Ann")
        user.presses("Join")
        user.sees(".badge", "Ann")
        teacher.begin("game", "made")
        user.presses("Cooperate")
        user.sees(".finding", "Saved")
        teacher.do("reveal")
        user.sees(".judged", "In round 1 you cooperated")
        driver.get(f"{server.url}/class/{teacher.code}#t1.{teacher.state['key']}")
        user.presses("Next round")
        user.sees(".room-text h2", "Round 2 of 5")
        user.holds("document.querySelector('.curves circle')")
