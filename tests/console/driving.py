"""Using and judging a page in a real browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

AXE = Axe().axe_script
MOST_TABS = 250


def is_too_wide(page):
    """Whether the page, with everything unfolded, scrolls sideways."""
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def flaws(page):
    """A page that is too wide, and what axe finds serious."""
    too_wide = [(page.url, "too wide")] if is_too_wide(page) else []
    page.evaluate(AXE)
    # `Axe.run` would also carry every check that passed out of the browser, which is slow.
    found = page.evaluate(
        "axe.run({resultTypes: ['violations'], preload: false}).then(all => all.violations)"
    )
    return too_wide + [
        (page.url, each["id"], each["nodes"][0]["html"])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def visiting(page, paths):
    for path in paths:
        page.goto(path)
        yield path


class Pointer:
    def __init__(self, page):
        self.page = page

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()

    def follow(self, name):
        self.press(name, "link")

    def type(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)

    def give(self, paths):
        files = self.page.evaluate_handle(
            """files => {
                const dragged = new DataTransfer();
                for (const [name, text] of files) dragged.items.add(new File([text], name));
                return dragged;
            }""",
            [[path.name, path.read_text(encoding="utf-8")] for path in paths],
        )
        self.page.dispatch_event(".drop", "drop", {"dataTransfer": files})

    def pick(self, label, typed, name):
        self.type(label, typed)
        self.page.get_by_role("option", name=name).first.click()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)
        self.page.wait_for_load_state()


class Keyboard(Pointer):
    def __init__(self, page):
        super().__init__(page)
        # Playwright starts to catch file dialogs only some time after the first listener is added.
        page.on("filechooser", lambda _: None)

    def reach(self, target):
        element = target.element_handle()
        self.page.wait_for_load_state()
        for _ in range(MOST_TABS):
            self.page.keyboard.press("Tab")
            if element.evaluate("it => it.matches(':focus-visible')"):
                return
        pytest.fail(f"the Tab key never reaches {target}")

    def press(self, name, role="button"):
        self.reach(self.page.get_by_role(role, name=name).first)
        self.page.keyboard.press("Enter")

    def type(self, label, text):
        self.reach(self.page.get_by_label(label, exact=True))
        self.page.keyboard.press("Delete")
        self.page.keyboard.type(text)

    def give(self, paths):
        self.reach(self.page.get_by_label("Drop your files here"))
        with self.page.expect_file_chooser() as chooser:
            self.page.keyboard.press("Space")
        chooser.value.set_files(paths)

    def pick(self, label, typed, name):
        self.type(label, typed)
        expect(self.page.get_by_role("option").first).to_contain_text(name)
        self.page.keyboard.press("ArrowDown")
        self.page.keyboard.press("Enter")
