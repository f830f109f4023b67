def open_tab(page, name):
    """A tab of a result, or a part of one."""
    label = page.locator("[data-tabs]").get_by_text(name, exact=True)
    if outer := label.evaluate("label => label.closest('[id^=tab-]')?.id"):
        page.locator(f"#tabs label:has([value={outer}])").click()
    label.click()


def navigate(page, name):
    """By the navigation, through its menu if it is in one."""
    link = page.locator(".masthead a", has_text=name)
    if not link.is_visible():
        page.locator(".menu", has=page.locator("a", has_text=name)).locator("summary").click()
    link.click()
