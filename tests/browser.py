"""Headless Chromium, and the few things that a user does on the web page."""
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import TOKEN, wait_for

# No name resolves, so nothing that the other switches miss can leave this machine.
SWITCHES = [
    "--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--lang=en-US",
    "--window-size=1280,900", "--no-first-run", "--no-pings", "--no-proxy-server", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-domain-reliability",
    "--disable-default-apps", "--disable-extensions", "--disable-breakpad", "--remote-debugging-pipe",
    "--disable-features=AutofillServerCommunication,OptimizationHints,MediaRouter,Translate,"
    "NetworkTimeServiceQuerying,DnsOverHttps",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = "/usr/bin/chromium"
    for switch in SWITCHES:
        options.add_argument(switch)
    options.add_experimental_option("prefs", {"credentials_enable_service": False,
                                              "profile.password_manager_leak_detection": False})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


def row(point, part=""):
    return f'[data-point="{point}"] {part}'


class Page:
    """Takes CSS selectors, and waits for what they name to be shown."""

    def __init__(self, driver):
        self.driver = driver

    def open(self, url, path=""):
        self.driver.get(f"{url}/#/{path}")

    def texts(self, selector):
        """Of the shown elements, in one step, since the page may replace them at any time."""
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].filter((e) => e.checkVisibility())"
            ".map((e) => e.textContent)", selector)

    def find(self, selector):
        wait_for(lambda: self.texts(selector), what=selector)
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def wait_text(self, selector, text):
        wait_for(lambda: self.texts(selector) == [text], what=f"{selector} to be {text!r}")

    def wait_words(self, selector, words):
        wait_for(lambda: words in "".join(self.texts(selector)), what=f"{words!r} in {selector}")

    def wait_gone(self, selector):
        wait_for(lambda: not self.texts(selector), what=f"{selector} to go")

    def click(self, selector):
        element = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def focused(self):
        return self.driver.switch_to.active_element

    def give_token(self, token=TOKEN):
        self.find("dialog [name=token]").send_keys(token + "\n")

    def complaints(self):
        """What the console has got since the last call, policy violations included."""
        return [entry["message"] for entry in self.driver.get_log("browser")]
