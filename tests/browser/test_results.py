"""Results are kept, go with their conditions, and leave as files."""

import io
import zipfile

from PIL import Image
from playwright.sync_api import expect

from tests.browser import actions as do


def set_cap(page, cap):
    page.locator("#limits-title").click()
    do.fill(page, "Most donations received", cap)
    page.locator("#limits-title").click()


def test_an_upload_comes_back_with_its_result_and_its_limits(visit):
    page = visit("/network")
    do.upload(page, "mine.csv", b"source,target\na,b\nb,c\nc,d\nd,e\ne,f\nf,g\nb,h\n")
    expect(page.locator("#context")).to_contain_text("mine")
    do.go_to(page, "Optimize")
    set_cap(page, 3)
    expect(page.locator("#method-fixed").get_by_role("radio", name="Exact")).to_be_checked()
    expect(page.locator("#method-free")).to_be_hidden()
    do.press(page, "Optimize")
    expect(page.locator("#answer-note")).to_contain_text("at most 3 received by anyone")
    answer = page.locator("#answer").inner_text()

    do.generate(page, 30)
    expect(page.get_by_text("Your limits stay with the earlier network")).to_be_visible()
    do.go_to(page, "Optimize")
    expect(page.locator("#limits-title")).to_have_text("Limits")
    expect(page.locator("#method-free")).to_be_visible()

    page.reload()
    do.go_to(page, "Network")
    page.get_by_role("button", name="mine").click()
    expect(page.locator("#context")).to_contain_text("mine")
    do.go_to(page, "Optimize")
    expect(page.locator("#answer")).to_have_text(answer)
    expect(page.locator("#answer-note")).to_contain_text("at most 3 received by anyone")
    expect(page.locator("#limits-title")).to_have_text("Limits (1)")


def test_an_earlier_certificate_does_not_answer_an_impossible_cap(visit):
    page = visit()
    expect(page.locator("#answer-note")).to_contain_text("certified")
    set_cap(page, 1)
    do.press(page, "Optimize")
    expect(page.get_by_text("That request has no result")).to_be_visible()
    expect(page.locator("#answer-note")).to_contain_text("no limits")
    notice = page.get_by_text("That request has no result").bounding_box()
    assert notice["y"] < page.locator("#answer").bounding_box()["y"]


def test_figures_leave_a_dark_page_on_white_and_the_whole_result_in_one_file(visit):
    page = visit(color_scheme="dark")
    do.plotted(page, "convergence")

    def save(subject, kind):
        page.get_by_label(f"Save this {subject}").first.click()
        page.get_by_label("Width, mm").locator("visible=true").fill("85")
        return do.download(page, lambda: do.press(page, kind))

    image = Image.open(io.BytesIO(save("plot", "PNG")))
    assert (image.width, image.getpixel((0, 0))) == (1003, (255, 255, 255, 255))
    drawing = save("drawing", "SVG").decode()
    assert all(f">{text}</text>" in drawing for text in ("33", "degree below N/4ξ = 5.02"))

    page.get_by_text("Share", exact=True).click()
    files = zipfile.ZipFile(
        io.BytesIO(do.download(page, lambda: do.press(page, "Whole result (ZIP)")))
    )
    assert "RMSprop" in files.read("methods.txt").decode()
    assert Image.open(files.open("figures/network.png")).width == 1003
