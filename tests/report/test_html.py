"""The HTML report, in a real browser: Chromium, or Firefox if LEVELOT_BROWSER names its program."""

import os
import shutil
import subprocess
import unicodedata
from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest

import levelot
from levelot import Activity, Calendar, Project, Resource
from tests.sample_results import (
    AWKWARD_NAMES,
    DEPOT_SCHEDULE,
    SITE_SCHEDULE,
    SPLIT_SCHEDULE,
    awkward_project,
    depot,
    quoted_blocks,
    replanned_site,
    result_of,
    risky_site,
    site,
    with_plan,
)

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

ROWS = "#schedule tbody tr:not(.spacer)"
IDS = f"{ROWS} td.id"
TITLES = f"{ROWS} td.name"
WIDE, PHONE = {"width": 1400, "height": 900}, {"width": 375, "height": 700}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


FIREFOX = os.environ.get("LEVELOT_BROWSER")


@pytest.fixture(scope="module")
def tab():
    with playwright.sync_playwright() as driver:
        if FIREFOX:
            browser = driver.firefox.launch(channel="moz-firefox", executable_path=shutil.which(FIREFOX))
            yield browser.new_page(viewport=WIDE)
        else:
            names = ("chromium", "chromium-browser", "google-chrome", driver.chromium.executable_path)
            program = next(filter(None, map(shutil.which, names)), None)
            if program is None:
                pytest.skip("Chromium is not installed")
            browser = driver.chromium.launch(executable_path=program, args=QUIET)
            yield browser.new_page(viewport=WIDE, offline=True, has_touch=True)
        browser.close()


@pytest.fixture
def report(tab, tmp_path):
    """Opens a result's report. The test fails if the page has an error or asks for another file."""
    path, trouble = tmp_path / "plan.html", []
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "console": lambda message: trouble.append(message.text),
        "request": lambda request: (
            request.url.startswith((path.as_uri(), "about:")) or trouble.append(request.url)
        ),
    }

    def opened(result, size=WIDE, view=""):
        tab.set_viewport_size(size)
        levelot.write(result, path)
        tab.goto("about:blank")
        tab.goto(path.as_uri() + view)
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield opened
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not trouble


def filled(page, selector, periods, height=0.5):
    """For each period in view, whether the shape covers its middle, at this share of the shape's height."""
    probe = """(path, [periods, height]) => Array.from({length: periods}, (_, index) => {
        const x = path.ownerSVGElement.viewBox.baseVal.width * (index + 0.5) / periods;
        const y = path.getBBox().y + (1 - height) * path.getBBox().height;
        return path.isPointInFill(new DOMPoint(x, y)) ? "#" : ".";
    }).join("")"""
    return page.locator(selector).evaluate(probe, [periods, height])


def tap(page, selector):
    (page.click if FIREFOX else page.tap)(selector)


def printed(page):
    """The text that goes on paper."""
    if not (program := shutil.which("pdftotext")):
        pytest.skip("pdftotext is not installed")
    text = subprocess.run([program, "-layout", "-", "-"], input=page.pdf(), capture_output=True).stdout
    # This takes ligatures apart.
    return unicodedata.normalize("NFKC", text.decode())


def floors():
    """Each floor's glazing takes ten weeks from Monday 1 March 2027, and is followed by its painting."""
    long = "Install exterior windows and sliding glass doors to the north side of floor"
    work = [
        Activity(f"G{n}", 50, name=f"{long} {n}", uses={"glass": 1}, predecessors=[f"G{n - 1}"] * (n > 1))
        for n in (1, 2, 3)
    ]
    work += [
        Activity(f"P2{n}", 5, name=f"Paint floor {n}", uses={"paint": n}, predecessors=[f"G{n}"])
        for n in (1, 2, 3)
    ]
    trades = [Resource("glass", name="Glaziers"), Resource("paint", name="Painters"), Resource("idle")]
    return Project(work, resources=trades, start=date(2027, 3, 1), default_costs=True, notes=["As read."])


def test_the_page_shows_the_plan(report):
    page = report(result_of(depot(), SPLIT_SCHEDULE))
    fence = f"{ROWS}:has-text('Fence')"
    expect(page.locator(f"{fence} td")).to_have_text(
        ["D", "Fence", "2027-03-05", "2027-03-11", "2", "4", "1", "+1", ""]
    )
    assert filled(page, f"{fence} path.plan", 6) == ".#..#."
    assert filled(page, f"{fence} path.early", 6) == "##...."
    assert filled(page, f"{fence} path.window", 6) == "######"
    assert filled(page, "#resources path.early", 6, height=0.9) == "##...."
    assert filled(page, "#resources path.plan", 6, height=0.9) == ".#...."
    assert filled(page, "#materials path.stock", 6) == "..#..."
    expect(page.locator("#orders td")).to_have_text(
        ["2027-03-02 before the start", "2027-03-09", "Rebar (steel)", "10", "40"]
    )
    expect(page.locator("#costs tr:last-child td")).to_have_text(["Total", "125", "126", "-1", ""])
    expect(page.locator("#notes li")).to_have_text(["One calendar was left out."])
    page.hover(fence)
    expect(page.locator("#tip")).to_contain_text("Works 2027-03-05; 2027-03-11")


def test_an_overload_is_announced_and_marked(report):
    page = report(result_of(depot(capacity=[4, 3, 3, 2, 2, 2]), SPLIT_SCHEDULE))
    expect(page.locator("#alert")).to_contain_text("'crew'")
    expect(page.locator("#resources")).to_contain_text("Over capacity for 2 working days")
    assert filled(page, "#resources path.over", 6, height=0.01) == "...#.."
    expect(page.locator("#costs")).not_to_contain_text("Saving")


def test_filters_narrow_the_lists(report):
    page = report(result_of(depot(), SPLIT_SCHEDULE))
    page.fill("#search", "URE")
    expect(page.locator(IDS)).to_have_text(["C", "M"])
    page.select_option("#kind", "changed")
    expect(page.locator(IDS)).to_have_text(["M"])
    page.click("#reset")
    page.select_option("#item", label="crew")
    expect(page.locator(IDS)).to_have_text(["A", "D", "B"])
    page.select_option("#sort", "file")
    expect(page.locator(IDS)).to_have_text(["A", "B", "D"])
    expect(page.locator("#orders")).to_be_hidden()


def test_zoom_shows_a_stretch_of_time(report):
    page = report(result_of(depot(), SPLIT_SCHEDULE))
    page.fill("#from", "2027-03-06")
    page.fill("#to", "2027-03-11")
    expect(page.locator(IDS)).to_have_text(["D", "B", "C", "M"])
    assert filled(page, f"{ROWS}:has-text('Pour') path.critical", 3) == "##."
    page.click("#reset")
    page.click("#zoom-in")
    expect(page.locator("#schedule .count")).to_contain_text("2027-03-09 to 2027-03-11")
    page.click("#earlier")
    expect(page.locator("#from")).to_have_value("2027-03-04")


def test_the_wheel_zooms_where_it_points_and_dragging_moves_in_time(report):
    page = report(result_of(replace(depot(dated=False), deadline=12)))
    chart = page.locator(f"{ROWS} .plot").first.bounding_box()
    right, height = chart["x"] + chart["width"] - 2, chart["y"] + 5
    page.mouse.move(right, height)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator("#schedule .count")).to_contain_text("periods 3 to 12")
    page.mouse.move(right - chart["width"] / 10, height)
    page.mouse.down()
    page.mouse.move(right, height)
    page.mouse.up()
    expect(page.locator("#schedule .count")).to_contain_text("periods 2 to 11")


def test_a_long_list_scrolls_to_its_end_and_prints_whole(report):
    activities = [Activity(f"A{n}", 1 + n // 2000, uses={"crew": 1}) for n in range(10_000)]
    page = report(result_of(Project(activities, resources=[Resource("crew")])))
    assert page.locator(ROWS).count() < 200
    page.locator("#schedule .frame").evaluate("frame => frame.scrollTop = frame.scrollHeight")
    expect(page.locator(IDS).last).to_have_text("A9999")
    page.fill("#search", "a99")
    expect(page.locator("#schedule .count")).to_contain_text("111 of 10,000")
    page.evaluate(
        f"addEventListener('beforeprint', () => printed = document.querySelectorAll('{ROWS}').length)"
    )
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("printed") == 111
    assert page.locator(ROWS).count() < 111


def test_names_stay_text(report):
    page = report(result_of(awkward_project()))
    expect(page.locator("h1")).to_have_text(AWKWARD_NAMES[1])
    names = page.locator(f"{ROWS} td:nth-child(2)").all_inner_texts()
    assert names == [*AWKWARD_NAMES[:3], r"bell\x07\x1b[2Jline break", AWKWARD_NAMES[4]]
    assert page.locator("img").count() == 0


def test_the_wbs_groups_folds_and_opens_for_a_search(report):
    page = report(result_of(site(), SITE_SCHEDULE))
    whole = ["Works", "Ground", "Survey", "Dig", "Slab", "Cure", "Yard", "Fence", "Gate shut"]
    expect(page.locator(TITLES)).to_have_text(whole)
    expect(page.locator(f"{ROWS}:has-text('Ground') .when")).to_have_text(["2027-03-01", "2027-03-08"])
    assert filled(page, f"{ROWS}:has-text('Yard') path.span", 15) == "........###...."
    page.click("td:has-text('Ground')")
    expect(page.locator(IDS)).to_have_text(["C", "F", "G"])
    page.select_option("#level", "1")
    expect(page.locator(TITLES)).to_have_text(["Works", "Yard"])
    expect(page.locator("td.size")).to_have_text(["3 activities", "2 activities"])
    page.fill("#search", "slab")
    expect(page.locator(TITLES)).to_have_text(["Works", "Slab", "Cure"])
    page.click("#reset")
    page.select_option("#level", "none")
    expect(page.locator(TITLES).first.locator("span")).to_have_text(["Survey", "Ground"])


def test_finished_work_the_data_date_and_days_off_are_drawn_as_such(report):
    project = site()
    started = replace(project.activities[1], progress="started", earliest_start=3, latest_finish=8)
    activities = [project.activities[0], started, *project.activities[2:]]
    page = report(result_of(site(activities=activities, data_date=date(2027, 3, 5)), SITE_SCHEDULE))
    assert filled(page, f"{ROWS}:has-text('Survey') path.finished", 15) == "##............."
    assert filled(page, f"{ROWS}:has-text('Dig') path.finished", 15) == "..##..........."
    assert filled(page, f"{ROWS}:has-text('Dig') path.off", 15) == ".....##.....##."
    expect(page.locator(f"{ROWS}:has-text('Cure') path.off")).to_have_count(0)
    assert page.locator("path.today").first.evaluate("path => path.getBBox().x") == pytest.approx(
        1000 * 4 / 15, 0.001
    )
    page.select_option("#kind", "critical")
    expect(page.locator(IDS)).to_have_text(["C"])
    page.select_option("#kind", "open")
    expect(page.locator(IDS)).to_have_text(["D", "C", "F", "G"])
    page.click("#look-ahead")
    expect(page.locator("#from")).to_have_value("2027-03-05")


def test_a_chosen_activity_shows_its_links_and_a_crew_its_work(report):
    page = report(with_plan(result_of(site(), SITE_SCHEDULE), follows={"F": ["D"]}))
    page.click("td:has-text('Fence')")
    expect(page.locator("#details")).to_contain_text("Float: 2 left of 6 working days")
    expect(page.locator(".predecessors li")).to_have_text(["D Dig crew link, driving", "S Survey SS+2"])
    expect(page.locator(".successors li")).to_have_text(["G Gate shut FS, driving"])
    expect(page.locator("tr.linked td.id")).to_have_text(["S", "D", "G"])
    expect(page.locator(f"{ROWS}:has-text('Cure') path.link")).to_have_count(2)
    page.click("text=Only its links")
    expect(page.locator(IDS)).to_have_text(["S", "D", "F", "G"])
    page.click(".predecessors >> text=Dig")
    page.click(".successors >> text=Cure")
    expect(page.locator("[aria-selected=true] td.id")).to_have_text("C")
    expect(page.locator("#crews td.side")).to_have_text("Labourers, crew 1 D → F")
    page.click("#crews button")
    expect(page.locator(IDS)).to_have_text(["D", "F"])


def test_a_chosen_activity_says_why_it_moved_and_leads_to_the_root(report):
    page = report(result_of(site(), SITE_SCHEDULE))
    page.click("td:has-text('Gate shut')")
    expect(page.locator(".why")).to_contain_text("Waits 4 working days for Fence (F), which waits")
    page.click(".why button")
    expect(page.locator("#details h3")).to_have_text("F Fence")
    expect(page.locator(".why")).to_have_text(
        "Waits 4 working days, to take over Labourers (2) from Dig (D); "
        "without the wait, the plan would cost 40 more."
    )
    page.click("#schedule td:has-text('Cure')")
    expect(page.locator(".why")).to_have_count(0)


def test_the_keys_move_fold_choose_and_read_a_chart(report):
    page = report(result_of(site(), SITE_SCHEDULE))
    page.focus("#schedule .frame")
    for key in ("ArrowDown", "ArrowDown", "ArrowLeft", "ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator(IDS)).to_have_text(["C", "F", "G"])
    expect(page.locator("#details h3")).to_have_text("C Cure")
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()
    for key in ("Tab", "ArrowRight", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#tip div")).to_have_text(
        ["Labourers (crew), 2027-03-03", "Early start: 4", "Plan: 2"]
    )
    page.keyboard.press("+")
    expect(page.locator("#schedule .count")).to_contain_text("2027-03-05 to 2027-03-11")


def test_a_histogram_is_scaled_to_the_time_in_view_and_shows_the_excess_level(report):
    crew = Resource("crew", excess_cost=1, excess_above=1, calendar="seven")
    page = report(result_of(site(resources=[crew]), SITE_SCHEDULE))

    def box(name):
        return page.locator(f"#resources path.{name}").evaluate(
            "p => (({y, height}) => ({y, height}))(p.getBBox())"
        )

    whole, level = box("plan"), box("level")
    assert level["y"] + level["height"] == pytest.approx(whole["y"] + whole["height"] / 2)
    expect(page.locator("#resources .scale")).to_have_text(["4", "2"])
    page.fill("#from", "2027-03-09")
    expect(page.locator("#resources .scale")).to_have_text(["0", "2"])
    assert box("plan")["height"] == 2 * whole["height"]


def test_weekends_that_are_too_narrow_to_see_leave_a_histogram_whole_and_a_shutdown_does_not(report):
    shut = Calendar(holidays=[date(2027, 6, day) for day in range(1, 31)])
    project = site(activities=[Activity("A", 400, uses={"crew": 2})], calendar=shut, data_date=None)
    page = report(result_of(project))
    drawn = filled(page, "#resources path.plan", project.horizon)
    assert drawn == ("#" * 92 + "." * 30).ljust(project.horizon, "#")
    page.click("#look-ahead")
    expect(page.locator("#to")).to_have_value("2027-03-28")
    expect(page.locator("#schedule .count")).to_contain_text("2027-03-28")
    assert filled(page, "#resources path.plan", 28) == "#####.." * 4


def test_a_phone_needs_no_sideways_scrolling_and_a_tap_shows_the_rest(report):
    page = report(replace(replanned_site(), risk=risky_site().risk), PHONE)
    tap(page, "#schedule td:has-text('Fence')")
    expect(page.locator("#details .facts")).to_contain_text("Works 2027-03-09 to 2027-03-11")
    assert page.locator("html, .frame").evaluate_all("all => all.every(x => x.scrollWidth <= x.clientWidth)")
    assert page.locator("#schedule .plot").first.bounding_box()["width"] > 150


def test_with_default_costs_the_page_leads_with_what_is_real(report):
    page = report(result_of(site(default_costs=True), SITE_SCHEDULE))
    expect(page.locator(".tile strong")).to_have_text(["2027-03-15", "2", "57.1% fewer", "66.7%"])
    expect(page.locator("#peaks td")).to_have_text(["Labourers", "4", "2", "2027-03-03", ""])
    expect(page.locator("#costs")).to_be_hidden()


def test_a_replan_lists_and_draws_what_moved(report):
    page = report(replanned_site())
    expect(page.locator("#moves td:last-child")).to_have_text(
        ["+1, frozen, but forced", "+3, for leveling", "added", "gone"]
    )
    assert filled(page, f"{ROWS}:has-text('Fence') path.earlier", 15) == "...#####......."
    page.select_option("#kind", "replanned")
    expect(page.locator(IDS)).to_have_text(["D", "F"])


def test_a_risk_adds_the_finishes_and_the_bands_past_the_deadline(report):
    page = report(risky_site())
    runs = page.locator("#finishes i.plan").evaluate_all("bars => bars.map(bar => bar.title)")
    assert runs == ["2027-03-15: 6 runs", "2027-03-16: 0 runs", "2027-03-17: 4 runs"]
    expect(page.locator(".tile").nth(0)).to_contain_text("Mean saving")
    expect(page.locator(".tile").nth(1)).to_contain_text("4 runs in 5 end by then, 2 working days after")
    assert filled(page, "#resources path.band", 17, height=0.1) == "..............##."
    expect(page.locator("#drivers td")).to_have_text(["D: Dig", "90.0%", "0.50"])
    expect(page.locator("#spread td")).to_have_text(["Total", "100", "50", "40", "40"])


def test_what_varying_durations_leave_of_a_score_leads(report):
    page = report(risky_site(default_costs=True))
    expect(page.locator(".tile strong").first).to_have_text("50.0% better")
    expect(page.locator(".tile:has-text('Crew changes')")).to_contain_text("on paper")


def test_a_narrowed_page_prints_as_a_sheet_for_that_trade(report):
    page = report(result_of(floors()))
    assert all(words in printed(page) for words in ("Crew changes", "Glaziers", "As read."))
    page.select_option("#item", label="Painters (paint)")
    page.fill("#from", "2027-05-03")
    page.click("#look-ahead")
    sheet = printed(page)
    assert [line.strip() for line in sheet.splitlines()[:2]] == [
        "project",
        "Painters (paint): 2027-05-03 to 2027-05-28",
    ]
    assert "Paint floor 1" in sheet
    assert not [x for x in ("Paint floor 2", "Glaziers", "Float used", "Status", "As read.") if x in sheet]


@pytest.mark.parametrize("size", [WIDE, PHONE])
def test_what_tells_long_names_apart_is_seen(report, size):
    page = report(result_of(floors()), size, "#search=glass")
    ends = page.locator(f"{TITLES} .shared + span")
    expect(ends).to_have_text([" floor 1", " floor 2", " floor 3"])
    assert ends.evaluate_all(
        """all => all.every(end => {
            end.scrollIntoView({block: "center"});
            const box = end.getBoundingClientRect();
            return end.scrollWidth <= end.clientWidth &&
                document.elementFromPoint(box.right - 2, (box.top + box.bottom) / 2) === end;
        })"""
    )


def test_a_search_puts_phrases_and_whole_numbers_first(report):
    page = report(result_of(floors()))
    page.fill("#search", "floor 2")
    expect(page.locator(IDS)).to_have_text(["G2", "P22"])
    page.click("text=Show 2 looser matches")
    expect(page.locator(IDS)).to_have_text(["P21", "G2", "P22", "P23"])
    page.fill("#search", "2 paint")
    expect(page.locator(IDS)).to_have_text(["P22"])
    page.fill("#search", "floor (")
    expect(page.locator(ROWS)).to_have_count(0)


def test_following_a_link_on_a_phone_shows_its_name_and_back_returns(report):
    before = [Activity(f"B{n}", 1, name="Before") for n in range(12)]
    work = [*before, Activity("A", 1, predecessors=[b.id for b in before])]
    work += [Activity("Z", 1, name="Last", predecessors=[*(b.id for b in before), "A"])]
    page = report(result_of(Project(work)), PHONE, "#search=last")
    tap(page, "#schedule td:has-text('Last')")
    page.locator("#details").evaluate("panel => panel.scrollTop = panel.scrollHeight")
    tap(page, ".predecessors button:text-is('A')")
    expect(page.locator("#details h3")).to_have_text("A")
    expect(page.locator("#details h3")).to_be_in_viewport(ratio=0.9)
    expect(page.locator("[aria-selected=true]")).to_be_in_viewport()
    page.evaluate("history.back()")
    expect(page.locator("#details h3")).to_have_text("Z Last")
    expect(page.locator("#search")).to_have_value("last")


def test_the_address_holds_the_view(report):
    page = report(result_of(floors()))
    page.select_option("#item", label="Painters (paint)")
    page.locator("#search").press_sequentially("floor 3")
    page.click("text=1 note")
    expect(page.locator(IDS)).to_have_text(["P23"])
    page.evaluate("history.back()")
    expect(page.locator(IDS)).to_have_text(["P21", "P22", "P23"])
    expect(page.locator("#search")).to_have_value("")
    page.evaluate("history.forward()")
    expect(page.locator("#search")).to_have_value("floor 3")
    page.fill("#from", "2027-06-01")
    page = report(result_of(floors()), view=page.evaluate("location.hash") + "&kind=nonsense&chosen=gone")
    expect(page.locator(IDS)).to_have_text(["P23"])
    expect(page.locator("#item option:checked")).to_have_text("Painters (paint)")
    expect(page.locator("#from")).to_have_value("2027-06-01")


def test_an_empty_list_leads_to_the_next_work_and_zoom_keeps_the_chosen_activity(report):
    page = report(result_of(floors()))
    page.select_option("#item", label="Painters (paint)")
    page.click("#look-ahead")
    empty = "No work for Painters (paint) in this time. The next is on 2027-05-10."
    expect(page.locator("#schedule .message")).to_have_text(empty)
    page.click("#schedule .message button")
    page.click("td:has-text('Paint floor 1')")
    page.click("#reset")
    for _ in range(4):
        page.click("#zoom-in")
    expect(page.locator("[aria-selected=true] td.id")).to_have_text("P21")


def test_a_peak_has_its_date_which_leads_to_it(report):
    page = report(result_of(floors()))
    figures = page.locator("#resources tr:has-text('Painters') .peaks > div").last.locator("span")
    expect(figures).to_have_text(["Plan", "3", "2027-09-27", "12"])
    page.click("#peaks >> text=2027-09-27")
    expect(page.locator(IDS)).to_have_text(["P23"])
    expect(page.locator("#resources .scale")).to_have_text(["3", "3"])
    expect(page.locator("#resources .plot")).to_be_in_viewport()


def test_a_tall_window_opens_at_the_top(report):
    page = report(result_of(depot(), SPLIT_SCHEDULE), {"width": 1400, "height": 1400})
    assert page.evaluate("scrollY") == 0


def test_zooming_leaves_a_chart_under_the_pointer(report):
    work = [Activity(f"A{n}", 1, uses={"crew": 1}, earliest_start=n + 1) for n in range(40)]
    page = report(result_of(Project(work, resources=[Resource("crew")])))
    page.hover("#resources .plot")
    before = page.locator("#resources").bounding_box()["y"]
    for _ in range(2):
        page.keyboard.press("+")
    expect(page.locator(ROWS)).to_have_count(10)
    assert page.locator("#resources").bounding_box()["y"] == pytest.approx(before, abs=2)


def test_a_moved_milestone_has_its_early_date_and_the_counts_agree(report):
    page = report(
        result_of(replace(depot(), resources=[*depot().resources, Resource("idle")]), DEPOT_SCHEDULE)
    )
    page.click("td:has-text('Site secure')")
    expect(page.locator("#details .facts")).to_contain_text("At the early start: 2027-03-05")
    page.select_option("#kind", "spent")
    expect(page.locator(IDS)).to_have_text(["D", "M"])
    expect(page.locator(".tile:has-text('Float used')")).to_contain_text("2 activities used all")
    page = report(result_of(floors()))
    expect(page.locator("#scope")).to_contain_text("3 resources")
    expect(page.locator(".tile:has-text('Peaks')")).to_contain_text("3 resources")


@pytest.mark.parametrize("width", [375, 1000, 1280])
def test_no_date_is_broken_and_no_axis_labels_touch(report, width):
    page = report(result_of(floors()), {"width": width, "height": 700})
    assert page.locator("time").evaluate_all("all => all.every(date => date.getClientRects().length < 2)")
    for _ in range(4):
        boxes = page.locator("#schedule .axis").evaluate(
            "axis => [...axis.querySelectorAll(':not(:empty)')].map(x => x.getBoundingClientRect().toJSON())"
        )
        assert boxes and all(one["right"] + 2 <= other["left"] for one, other in pairwise(boxes))
        page.click("#zoom-in")


@pytest.mark.parametrize(
    ("project", "tick"),
    [
        (Project([Activity("M", 0)]), "1"),
        (replace(depot(), calendar=Calendar(period="hour")), "09:00"),
        (replace(depot(), calendar=Calendar(period="week"), deadline=500), "2030"),
    ],
)
def test_the_axis_fits_the_grain(report, project, tick):
    assert tick in report(result_of(project)).locator("#schedule .axis span").all_inner_texts()


def test_the_buyers_page_stands_alone_on_the_screen_and_on_paper(report):
    page = report(levelot.solve(quoted_blocks(), iterations=1000, jobs=1))
    expect(page.locator("#buyer")).to_be_hidden()
    page.click("#to-buyer")
    for media in ("print", "screen"):
        page.emulate_media(media=media)
        assert page.locator("body > :visible").evaluate_all("all => all.map(each => each.id)") == ["buyer"]
    order = ["2027-03-03", "2027-03-15", "3,024", "<pcs>", "1.656", "360.00", "5,367.74"]
    assert page.locator("#buyer table").first.locator("td").all_inner_texts()[1:8] == order
    expect(page.locator("#buyer figcaption")).to_contain_text("limit, 3,000 <pcs>")
    page.click("#to-plan")
    expect(page.locator(IDS).first).to_be_visible()
