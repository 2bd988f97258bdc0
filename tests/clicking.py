"""What a user does to a dashboard in Chromium. ``board`` is its root, as a Playwright locator."""

import json

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from serving import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


def button(board, name):
    return board.get_by_role("button", name=name, exact=True)


def click(board, *names):
    """Press buttons, each once the page has dealt with the one before."""
    for name in names:
        button(board, name).click()
        answered(board)


def answered(board):
    expect(board).not_to_have_attribute("data-waiting", "")
    expect(board.locator(".lrn-page")).to_have_attribute("aria-busy", "false")


def card(board, title):
    return board.get_by_role("region", name=title)


def values(board):
    """The value in each row of What should change."""
    return board.locator(".lrn-row:not(.lrn-head) .lrn-value")


def classify(board, *classes):
    """Give each row a class's label, or a number to type."""
    for row, given in zip(board.locator(".lrn-row:not(.lrn-head)").all(), classes, strict=True):
        if isinstance(given, str):
            row.get_by_role("combobox").select_option(given)
        else:
            row.get_by_role("spinbutton").fill(str(given))
            row.get_by_role("spinbutton").press("Enter")
    answered(board)


def download(board, name):
    with board.page.expect_download() as coming:
        button(board, name).click()
    return coming.value.path()


def click_point(plot, trace, point):
    """Click with the mouse where plotly has drawn a point of the trace with that name."""
    plot.scroll_into_view_if_needed()
    where = """(plot, [name, k]) => {
        const trace = plot._fullData?.find((each) => each.name === name);
        const drawn = trace && plot.querySelectorAll(`.trace${trace.uid} .point`)[k];
        return drawn?.getBoundingClientRect().toJSON();
    }"""
    handle = plot.element_handle()
    box = plot.page.wait_for_function(
        f"([plot, at]) => ({where})(plot, at)", arg=[handle, [trace, point]]
    ).json_value()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    plot.page.mouse.move(x, y)
    plot.locator(".hovertext").first.wait_for()
    plot.page.mouse.click(x, y)


def serious_faults(board):
    """What axe-core finds serious or critical in our own markup."""
    board.page.mouse.move(0, 0)
    found = Axe().run(board.page, context=".lrn").response["violations"]
    return [
        f"{each['id']}: {json.dumps(each['nodes'][0])[:600]}"
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def differs_from_a_full_redraw(board):
    """The charts whose marks, after any quick updates, are not those that plotly draws afresh."""
    return board.evaluate("""async (root) => {
        const marks = (plot) => JSON.stringify(
            [...plot.querySelectorAll(".trace :is(path, text)")].map((mark) => {
                const { x, y, width, height } = mark.getBoundingClientRect();
                const place = [x, y, width, height].map(Math.round);
                return width + height ? `${place} ${mark.textContent} ${mark.style.fill}` : "";
            }).filter(Boolean).sort()
        );
        const plotly = await lrnimbusShared.plotly, found = [];
        for (const plot of root.querySelectorAll(".js-plotly-plot")) {
            const quick = marks(plot);
            await plotly.redraw(plot);
            if (marks(plot) !== quick) found.push([plot.parentNode.ariaLabel, quick, marks(plot)]);
        }
        return found;
    }""")


def misfits(board):
    """What sticks out of its card, charts that do not fill their box, and clipped labels."""
    return board.evaluate("""(root) => {
        const found = [], box = (element) => element.getBoundingClientRect();
        if (root.scrollWidth > root.clientWidth + 1) found.push("the page");
        for (const card of root.querySelectorAll(".lrn-card")) {
            if (card.scrollWidth > card.clientWidth + 1) found.push(card.ariaLabel);
        }
        for (const chart of root.querySelectorAll(".lrn-chart:has(.main-svg)")) {
            const outer = box(chart);
            if (outer.top > innerHeight || outer.bottom < 0) continue;
            if (Math.abs(box(chart.querySelector(".main-svg")).width - outer.width) > 2) {
                found.push(chart.ariaLabel);
            }
            for (const text of chart.querySelectorAll("svg text")) {
                const { left, right, top, bottom, width } = box(text);
                const out = Math.max(
                    outer.left - left, right - outer.right, outer.top - top, bottom - outer.bottom
                );
                if (width && out > 2) found.push(`${chart.ariaLabel}: ${text.textContent}`);
            }
        }
        return found;
    }""")
