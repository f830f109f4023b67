def open_tab(page, name):
    page.locator("#tabs").get_by_text(name, exact=True).click()
