"""Every column and setting, declared once.

The template, the reader, the messages, the flags and the reference page all come from here.
"""

from dataclasses import replace

from qrcore.distributions.selection import DISTRIBUTIONS
from qrcore.inputs.fields import ANY_NUMBER, DAYS_IN, LARGEST, POSITIVE, SHARE, Field, Range
from qrcore.inputs.spellings import SPELLINGS

ROLES = ("independent", "necessary", "optional")
STATUSES = ("active", "discontinued")


def _by_key(fields: tuple[Field, ...]) -> dict[str, Field]:
    spelt = {key: tuple(names.split(", ")) for key, names in SPELLINGS.items()}
    return {field.key: replace(field, spellings=spelt.get(field.key, ())) for field in fields}


_COLUMNS = (
    Field("Component", "The name or code of the item. Each name may appear once in a location.",
          "basics", "text", if_blank="named after its row"),
    Field("Unit price", "What you pay for one unit.",
          "basics", unit="money per unit", symbol="C", if_blank="the setting"),
    Field("Demand", "Average demand in one period.",
          "basics", unit="units per period", if_blank="from the history"),
    Field("Demand SD", "How much demand varies from period to period: its standard deviation.",
          "basics", unit="units per period", if_blank="from the history"),
    Field("Lead time", "The time from placing an order to having it in stock.",
          "basics", unit="lead time units", if_blank="the setting"),
    Field("Order cost", "The fixed cost of placing one order, whatever its size.",
          "basics", unit="money per order", symbol="A", if_blank="the setting"),
    Field("Holding rate", "The cost of keeping a unit for a year, as a share of its price.",
          "basics", unit="share of price per year", if_blank="the setting",
          valid=Range(0, 15, "a yearly share of the price, such as 20%", excludes_ends=True)),
    Field("Fill rate target", "The share of demand to be met from stock at once.",
          "basics", unit="share of demand", valid=SHARE, if_blank="the setting"),
    Field("Shortage cost", "What each unit that is not in stock when wanted costs you.",
          "basics", unit="money per unit short", symbol="p",
          if_blank="the setting; or a service target must apply"),
    Field("Cycle service target", "The chance of not running out while waiting for an order.",
          "ordering", unit="share of order cycles", valid=SHARE, if_blank="the setting"),
    Field("Lead time SD", "How much the lead time varies: its standard deviation.",
          "ordering", unit="lead time units", if_blank="0"),
    Field("Distribution", "The shape of demand. With auto, the one that fits is chosen.",
          "ordering", "choice", choices=DISTRIBUTIONS, if_blank="the setting"),
    Field("Minimum order", "The least that the supplier will sell in one order.",
          "ordering", unit="units", if_blank="none"),
    Field("Pack size", "Orders must be a multiple of this.",
          "ordering", unit="units", if_blank="none (as is 0)"),
    Field("Space per unit", "The room that one unit takes, in the unit of the space limit.",
          "ordering", unit="space per unit", if_blank="required with a space limit"),
    Field("Current order quantity", "What you order today, to compare with the plan.",
          "current", unit="units", if_blank="no comparison"),
    Field("Current reorder point", "The stock at which you order today, to compare with the plan.",
          "current", unit="units", if_blank="no comparison"),
    Field("Role", "Necessary: in every product of its family. Optional: in some of them.",
          "paper", "choice", choices=ROLES, if_blank="worked out from the correlations"),
    Field("Family", "Groups one necessary component with its optional ones.",
          "paper", "text", if_blank="one family"),
    Field("Annual demand", "Demand in a year.",
          "paper", unit="units per year", symbol="D", if_blank="from Demand, or the history"),
    Field("Holding cost", "The cost of keeping one unit in stock for a year.",
          "paper", unit="money per unit per year", symbol="h",
          if_blank="holding rate × unit price"),
    Field("Lead-time demand", "Average demand while waiting for an order.",
          "paper", unit="units", symbol="μ",
          if_blank="from demand and lead time"),
    Field("Lead-time demand SD", "The standard deviation of demand while waiting for an order.",
          "paper", unit="units", symbol="σ",
          if_blank="from Demand SD or the history, and lead time"),
    Field("Correlation", "How closely an optional component's demand follows the necessary one's.",
          "paper", unit="−1 to 1", symbol="ρ",
          valid=Range(-1, 1, "a number from -1 to 1"), if_blank="from the history, else 0"),
    Field("Service cost", "Budget that service takes: this much at 100%, and less in proportion.",
          "paper", unit="money", symbol="κ", if_blank="0"),
    Field("Review period", "The time between looks at the stock: 7 days if you order weekly.",
          "ordering", unit="lead time units", if_blank="the setting; else 0, after every issue"),
    Field("Maximum stock", "The most that may be held: order quantity plus reorder point.",
          "ordering", unit="units", if_blank="none"),
    Field("Shelf life", "How long a unit keeps. No more is stocked than sells in this time.",
          "ordering", unit="lead time units", valid=POSITIVE, if_blank="none"),
    Field("Status", "A discontinued component is never ordered.",
          "ordering", "choice", choices=STATUSES, if_blank="active"),
    Field("Location", "Where it is stocked. With Component, it names the row.",
          "stock", "text", if_blank="one location"),
    Field("Supplier", "Whom you order it from. The order list is grouped by supplier.",
          "stock", "text", if_blank="none"),
    Field("Minimum order value", "The least that this supplier takes in one order, over all items.",
          "stock", unit="money", if_blank="none"),
    Field("On hand", "The stock on the shelf today.",
          "stock", unit="units", valid=ANY_NUMBER, if_blank="no order is worked out"),
    Field("On order", "Ordered, and not yet received.",
          "stock", unit="units", if_blank="0"),
    Field("Backorders", "Demand that is still owed to customers.",
          "stock", unit="units", if_blank="0"),
    Field("Current minimum", "Today's Min: the stock at which you order, to compare with the plan.",
          "current", unit="units", if_blank="no comparison"),
    Field("Current maximum", "Today's Max: the stock that you order up to.",
          "current", unit="units", if_blank="no comparison"),
    Field("Adjust history", "No takes the history as it is: no spike is damped, no gap filled.",
          "ordering", "choice", choices=("yes", "no"), if_blank="yes"),
)  # fmt: skip

COLUMNS = _by_key(_COLUMNS)


def _fills_blanks(key: str, if_blank: str = "none") -> Field:
    column = COLUMNS[key]
    help_text = f"{column.help} Used where the column is blank."
    return replace(column, help=help_text, group="defaults", symbol="", if_blank=if_blank)


_SETTINGS = (
    Field("Budget", "The most money that may be tied up in stock.",
          "limits", unit="money", symbol="W", if_blank="no limit",
          valid=Range(0, LARGEST**2, "an amount that is 0 or more, or leave it blank")),
    Field("Confidence", "How sure you want to be of staying within the budget.",
          "limits", unit="chance", symbol="γ", valid=SHARE, if_blank="95%"),
    Field("Overall fill rate", "The share of all demand to be met from stock, at least cost.",
          "limits", unit="share of demand", valid=SHARE, if_blank="none"),
    Field("Space limit", "The most room that stock may take.",
          "limits", unit="space", if_blank="none"),
    Field("Whole units", "Whether order quantities and reorder points must be whole numbers.",
          "limits", "switch", if_blank="no"),
    Field("Lead time unit", "The unit of lead times, where their heading does not say.",
          "units", "choice", choices=tuple(DAYS_IN), if_blank="read from the heading"),
    Field("Period", "The period of Demand and of the history, where the headings do not say.",
          "units", "choice", choices=tuple(DAYS_IN), if_blank="read from the headings"),
    _fills_blanks("order_cost"),
    _fills_blanks("holding_rate"),
    _fills_blanks("shortage_cost"),
    _fills_blanks("fill_rate_target"),
    _fills_blanks("cycle_service_target"),
    _fills_blanks("lead_time"),
    _fills_blanks("distribution", "auto"),
    Field("Skip bad rows", "Whether to plan the other rows when some cannot be read.",
          "data", "switch", if_blank="no"),
    Field("Safety margin", "No is the same as Forecast mean.",
          "data", "switch", if_blank="yes"),
    Field("Blank history", "Whether a blank in the history is zero demand or a period to skip.",
          "data", "choice", choices=("zero", "skip"), if_blank="zero"),
    Field("Method", "Optimal finds the cheapest plan. Paper runs Lee and Lee's approximation.",
          "advanced", "choice", choices=("optimal", "paper"), if_blank="optimal"),
    Field("Tolerance", "How near the budget method paper must come before it stops.",
          "advanced", unit="money", symbol="ε", valid=POSITIVE,
          if_blank="0.3% of the budget"),
    Field("Min safety factor", "The least safety stock, in standard deviations of demand.",
          "advanced", unit="standard deviations", valid=Range(-6, 6, "a number from -6 to 6"),
          if_blank="0 for a component priced by its shortage cost; else none"),
    Field("Budget basis", "Peak pays for every order at once. Average counts half of each.",
          "advanced", "choice", choices=("peak", "average"), if_blank="peak"),
    Field("Budget risk", "Joint counts the correlations in the budget's risk. Paper does not.",
          "advanced", "choice", choices=("paper", "joint"), if_blank="paper"),
    _fills_blanks("review_period", "0, after every issue"),
    Field("Lost sales", "Whether demand that finds no stock goes away, instead of waiting.",
          "limits", "switch", if_blank="no"),
    Field("Fill rate weight", "Whether the overall fill rate counts units or their value.",
          "limits", "choice", choices=("units", "value"), if_blank="units"),
    Field("Forecast", "Auto forecasts from the history. Mean takes its plain mean and SD.",
          "data", "choice", choices=("auto", "mean"), if_blank="auto"),
    Field("Today", "The date that the plan and the orders start from.",
          "data", "date", if_blank="the day after the history ends; else the computer's date"),
    _fills_blanks("unit_price"),
    Field("Demand variability", "The SD of a month's demand over its mean, for rows with no SD.",
          "defaults", unit="share of the mean", if_blank="none",
          valid=Range(0, 20, "the SD of a month's demand over its mean, such as 0.5")),
)  # fmt: skip

SETTINGS = _by_key(_SETTINGS)
