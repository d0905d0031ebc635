"""The app's way to the field guide."""

from playwright.sync_api import expect


def test_help_opens_the_guide_in_the_apps_language_or_says_that_it_needs_the_server(tablet):
    tablet.go_offline()
    tablet.tap("Help")
    expect(tablet.page.get_by_text("The field guide needs a connection")).to_be_visible()

    tablet.tap("Back")
    tablet.go_online()
    tablet.tap("FR : français")
    tablet.tap("Aide")
    expect(tablet.page.get_by_role("heading", name="Guide de terrain")).to_be_visible()
    expect(tablet.page.get_by_role("navigation", name="Le manuel")).to_be_visible()

    tablet.page.go_back()
    expect(tablet.decision).to_be_visible()
