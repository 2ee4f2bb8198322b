"""The plan in plain sentences: what to do, what could go wrong, and what nobody has checked."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from windsite.dashboards.language import Words, isolated
from windsite.dashboards.plan.stored_plan import StoredPlan
from windsite.dashboards.stored import Row
from windsite.gis.frontiers import within_km

_LISTED = 3
_AGAINST_THE_WIND = ("known_farms_missed", "level_gap", "stations_only", "low_map_skill", "atlas_coarse")
"""Warnings that the risk of a weaker wind can cite, the gravest first."""
_ALWAYS_SAID = {
    "no_projects", "target_not_reached", "world_costs", "no_grid_layer", "grid_unrated", "grid_overloaded",
    "no_roads_layer", "atlas_only",
}  # fmt: skip
_MOST_NAMED = 40
"""Letters of a user's name for a layer. A longer one could push the brief onto a third page."""


@dataclass(frozen=True)
class Answer:
    """What the brief and the report's first screen both say."""

    headline: Markup
    sentences: list[Markup]
    """With the headline, the recommendation."""
    limits: list[Markup]
    """Why there is no project, or too few for the target."""
    risks: list[tuple[Markup, Markup]]
    """The largest first, each with its title."""
    unchecked_land: list[Markup]
    unchecked: list[Markup]
    places: list[Row]
    """The first rows of ``where_to_measure``."""
    said: set[str]
    """The codes of the warnings whose gist these sentences give."""


def answer(plan: StoredPlan, words: Words) -> Answer:
    places = [
        place | {"step": plan.step_of[place["site_id"]]}
        for place in plan.run.table("where_to_measure", "position")
        if place["site_id"] in plan.step_of
    ][:_LISTED]
    checks = plan.run.table("land_checks", "position")
    doubts = [code for code in _AGAINST_THE_WIND if plan.steps and code in plan.warning_codes][:2]
    return Answer(
        headline=_headline(plan, words),
        sentences=list(_sentences(plan, places, words)),
        limits=list(_limits(plan, words)),
        risks=_risks(plan, doubts, words),
        unchecked_land=[layer_name(check["name"], words) for check in checks if not check["checked"]],
        unchecked=list(_unchecked(plan, checks, words)),
        places=places,
        said=_ALWAYS_SAID.union(doubts),
    )


def layer_name(name: str, words: Words) -> Markup:
    """One of the usual constraints in the page's language, or a user's own name for a layer as it is written."""
    key = "constraint." + name.removesuffix(" (OSM)").replace(" ", "_")
    if key in words:
        return words(key)
    return isolated(name if len(name) <= _MOST_NAMED else name[: _MOST_NAMED - 1] + "…")


def _loses_money(plan: StoredPlan) -> bool:
    return plan.summary["npv"] is not None and plan.summary["npv"] < 0


def _headline(plan: StoredPlan, words: Words) -> Markup:
    summary, amounts = plan.summary, plan.amounts
    if not plan.steps:
        return words("answer.none")
    if _loses_money(plan):
        kind = "loses_money"
    elif summary["shortfall_mw"]:
        kind = "short"
    else:
        kind = "reached" if summary["target_mw"] else "no_target"
    return words(
        f"answer.{kind}",
        count=len(plan.steps),
        mw=amounts.mw(summary["capacity_mw"]),
        target=amounts.mw(summary["target_mw"] or 0),
    )


def _sentences(plan: StoredPlan, places: list[Row], words: Words) -> Iterator[Markup]:
    summary, amounts = plan.summary, plan.amounts
    if not plan.steps:
        return
    figures = {
        "energy": amounts.figure(summary["energy_p50_gwh"]),
        "capital": amounts.money(summary["capital"]),
        "cost": amounts.cost(summary["cost_per_mwh"]),
        "basis": words("answer.at_world_prices") if summary["world_costs"] else "",
        "line": "" if summary["grid_counted"] else words("answer.without_line"),
        "price": "",
    }
    if price := plan.terms["price_per_mwh"]:
        figures["price"] = words("answer.against_price", price=amounts.per_mwh(price))
    yield words("answer.yield", **figures)
    first = places[0]["step"] if places else plan.steps[0]
    yield words("answer.review" if _loses_money(plan) else "answer.measure", name=isolated(first["name"]))


def _limits(plan: StoredPlan, words: Words) -> Iterator[Markup]:
    summary, amounts = plan.summary, plan.amounts
    if plan.steps and not summary["shortfall_mw"]:
        return
    if plan.steps:
        yield words("limit.short", mw=amounts.mw(summary["shortfall_mw"]))
    reason = summary["limited_by"] or "wind_fails_rules"
    if reason == "land_used_up" and not plan.steps:
        reason = "land_in_scraps"
    yield words(f"limit.{reason}", hub=plan.grid["hub_height_m"], **plan.run.settings["rules"])
    if summary["costliest_exclusion"] and summary["costliest_exclusion_km2"]:
        yield words(
            "limit.costliest",
            name=layer_name(summary["costliest_exclusion"], words),
            area=words.estimate(summary["costliest_exclusion_km2"]),
            mw=words.estimate(summary["costliest_exclusion_mw"]),
        )


def _grid_risk(plan: StoredPlan) -> str | None:
    """A risk that the costs leave out, and that can stop the plan."""
    if not plan.summary["grid_counted"]:
        return "no_grid"
    return "overloaded" if "grid_overloaded" in plan.warning_codes else None


def _risks(plan: StoredPlan, doubts: list[str], words: Words) -> list[tuple[Markup, Markup]]:
    """In the order of what they would add to the cost. One that has no price comes second."""
    risks = [_priced_risk(plan, risk, doubts, words) for risk in plan.run.query("plan_risks")]
    if grid := _grid_risk(plan):
        risks.insert(1, (words(f"risk.{grid}"), words(f"risk.{grid}_about")))
    return risks[:_LISTED]


def _priced_risk(plan: StoredPlan, risk: Row, doubts: list[str], words: Words) -> tuple[Markup, Markup]:
    factor, amounts = risk["factor"], plan.amounts
    cause = words(
        f"risk.{factor}_if",
        change=words.percent(risk["change"]),
        rate=words.percent(risk["value_dear"], None),
        years=round(risk["value_dear"]),
    )
    effect = words(
        "risk.effect",
        cause=cause,
        cost=amounts.per_mwh(plan.summary["cost_per_mwh"]),
        dear=amounts.cost(risk["cost_per_mwh"]),
    )
    if factor == "energy":
        effect = Markup(" ").join(
            [effect, _wind_source(plan, words), *(words(f"evidence.{code}") for code in doubts)]
        )
    return words(f"risk.{factor}"), effect


def _wind_source(plan: StoredPlan, words: Words) -> Markup:
    distances = [step["project"]["nearest_station_km"] for step in plan.steps]
    if None in distances:
        return words("evidence.no_station")
    return words("evidence.stations", km=words.between(min(distances), max(distances)))


def _has_ordinary_setbacks(plan: StoredPlan) -> bool:
    """Whether any distance of ``[map.osm]`` is still windsite's own."""
    from windsite.study.constraints import Osm

    setbacks = plan.run.settings["map"].get("osm") or {}
    return any(metres == Osm.model_fields[key].default for key, metres in setbacks.items())


def _unchecked(plan: StoredPlan, checks: list[Row], words: Words) -> Iterator[Markup]:
    if unseen := [layer_name(check["name"], words) for check in checks if check["none_found"]]:
        yield words("unchecked.none_found", names=words.join(unseen))
    if _has_ordinary_setbacks(plan):
        yield words("unchecked.setbacks")
    if not plan.steps:
        return
    projects = [step["project"] for step in plan.steps]
    if not _grid_risk(plan):
        connections = {project["connection"] for project in projects}
        weakest = next(kind for kind in ("unrated", "voltage", "spare_mw") if kind in connections)
        yield words(f"unchecked.{weakest}")
    if not plan.summary["road_counted"]:
        yield words("unchecked.road")
    if sea_km := sum(project["grid_sea_km"] or 0 for project in projects):
        yield words("unchecked.sea_line", km=plan.amounts.figure(round(sea_km, 1)))
    at_sea = {row["site_id"] for row in plan.run.table("warnings") if row["code"] == "turbines_at_sea"}
    if at_sea & {None, *plan.step_of}:
        yield words("unchecked.at_sea")
    if near := [project["frontier_km"] for project in projects if project["frontier_km"] is not None]:
        yield words("unchecked.frontier", count=len(near), km=within_km(min(near)))
    yield words("unchecked.always")
