import pytest

from tests.browser import chromium, programs, set_window
from tests.enrich.site.serving import DREAM


@pytest.mark.skipif(not programs(), reason="chromium and chromedriver are not installed")
def test_from_search_to_a_work_to_its_author_on_a_phone_without_javascript(site):
    from selenium.webdriver.support.expected_conditions import url_changes
    from selenium.webdriver.support.wait import WebDriverWait

    with chromium() as browser:

        def find(selector):
            return browser.find_element("css selector", selector)

        def follow(selector):
            before = browser.current_url
            find(selector).click()
            WebDriverWait(browser, 60, 0.05).until(url_changes(before))
            assert int(find("html").get_property("scrollWidth")) == 360, "the page is wider than the phone"
            return find("h1").text

        set_window(browser, 360, 700)
        browser.get(str(site.base_url))
        find("input[name=q]").send_keys("红楼梦")
        follow("header button")
        assert follow("main li a") == "曹雪芹 (清). 紅樓夢"
        assert browser.current_url.endswith(DREAM)
        assert find("#editions .call").text == "857.49 5514"
        assert follow("svg a") == "曹雪芹, 清"
        assert find("#works h2").text == "Works 1"
        follow("header nav a")
        assert find("#works h2").text == "作品 1"
        assert follow("#works li a") == "曹雪芹 (清). 紅樓夢"
        assert find("#editions h2").text == "版本 30"
