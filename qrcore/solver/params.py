"""Every tuning number of the search, with its reason. Gaps are shares of the objective."""

# What is promised

PROVED = 1e-4  # the gap within which a plan is called optimal
AIM = 5e-5  # the search stops at half of that, to leave room for
CERTIFIED = 4e-5  # what the rows' certificates may give away between them
EXACT_AIM = 1e-12  # published examples are matched to their last digit
MATERIAL = 1e-5  # a certificate that finds this much is worth a new search for prices
LOOSE_PROOF = 0.5  # of the margin by which a box loses: its proof may give that away
CERTIFICATES = 3  # each round finds far less than the one before

# Floating point

ROUNDING = 1e-13  # relative error of a total
SUM_ROUNDING = 1e-12  # the same, for two totals that were summed in different ways
TINY = 1e-100  # keeps a divisor from 0
COST_WEIGHT = 1e-20  # while a limit's use is minimised: too small to matter, but keeps Q finite
HOPELESS = 1e26  # a limit still broken at this many times its natural price cannot be met
ATTEMPTS = 4  # searches for a plan that the last digits keep from fitting; two nearly always do
STEP_INSIDE = 4  # each aims inside the limit by this many times the overshoot

# Work, in the models' nominal seconds, so that the same input gives the same plan

SMALL_TABLE = 50  # rows; up to here one row's jump matters, and a pass is all overhead
MOMENT = 0.3  # spent on the last digits of a small table
VISIT = 1e-3  # the bookkeeping of one node
MEASURING = 0.08  # evaluating a policy, as a share of searching for one
LIFTING = 0.4  # the same, where r must first be raised to a target
CERTIFYING = 2.0  # a certificate, in passes
CUT, CUT_COLUMN = 1.5e-4, 1e-8  # one cut of the master problem, and each column that it prices
STAGE, PAIR, BOUNDING, STATE = 2e-4, 1e-8, 2e-9, 3e-7  # the steps of the knapsack
LEAST_SHARE = 0.3  # of a ration, for a least budget that is only shown
PRICING_SHARE = 0.8  # of a ration; prices are then taken as they are, to leave work for a plan
OVERDRAFT = 1.3  # of a ration, to finish a step that is under way
GRACE = 3.0  # more, for the first box, so that the plan is a good one and not just the leanest
LATE_GAP = 1e-3  # however late it is, the first prices are settled this far, as the plan follows


def ration(rows: int, one_pass: float) -> float:
    """A few rows get their answer at once. Two prices from cold take a large table 20 passes."""
    at_once = min(max(0.1 * rows, 1.0), 2.0)
    return at_once if rows <= SMALL_TABLE else at_once + 30 * one_pass


# Prices


def price_tolerance(rows: int, smooth: bool, exact: bool, careful: bool) -> float:
    """The gap within which prices are settled. Each digit costs a pass or two."""
    if not careful:
        return 3e-4  # the plan that is recovered is far nearer than the bound
    if rows > 1_000 and not exact:
        return 2.5e-5  # half of the gap aimed at, since rounding so many rows loses little
    if rows >= HUGE_TABLE or not smooth or (not exact and rows > SMALL_TABLE):
        return 1e-5
    if rows > 50_000:
        return 1e-7
    # Q and r are as exact as the root of this. A local search is not exact enough for more.
    return 1e-13 if exact else 1e-7


LATE_TOLERANCE = 5e-6  # in a long search by branching: a tenth of the gap aimed at
MOST_PASSES = 200  # a cap that only a fault would reach
SETTLING_PASSES = 2  # once the gap is closed, for the sake of prices that are shown
CLOSE_PRICES = 0.02  # within this, use is as good as linear in its price

# The sample from which a large table starts

SAMPLE_ROWS, SAMPLE_SHARE = 300, 0.02  # the larger of the two
SAMPLE_SAVING = 6  # it pays if its pass is this many times quicker
SAMPLE_TOLERANCE = 1e-3  # its prices are a few percent off in any case
SAMPLE_RATION = 0.15  # of the table's: ample for its few, quick passes
SLOPE_STEP = 1.05  # the rise in price over which it measures the slope of use

# Warm starts

LEAST_ROOT = 0.03  # of the last root of the slack, so that the least budget has a finite price

# The secant method

HUGE_TABLE = 200_000  # rows; from here its sample gives the price within about 1%
PASS_ERROR = 1e-7  # of its totals, whose last Newton step is taken on trust
FIRST_STRIDE = 1.3  # with no slope to go by; a warm start is rarely further off
OVERSHOOT = 1.02  # aims just past the limit, so that the next price brackets it
PATIENT_STEPS = 3  # then it overshoots by double, or tries a price of 0
TRUSTED_SECANTS = 9  # with still no bracket, use has levelled off, and only strides tell
SECANT_PROGRESS = 0.25  # over two steps; any slower means a jump
TANGENT_PROGRESS, WIDE_BRACKET = 0.1, 30  # any slower, in a bracket this wide: bisect the logs

# Column generation

FIRST_REACH = 0.5  # the trust region, as a share of each multiplier
CLOSE_REACH = 0.1  # the same, from a sample or from a like problem
LEAST_REACH = 0.1  # it keeps up with a multiplier that grows
GOOD_STEP, WIDER = 0.3, 4  # a step to its edge that gains this share of the forecast widens it
FEWEST_PASSES = 2  # however late it is, so that the mix is not the warm start's
MASTER_PART = 0.2  # of the tolerance on prices, left to the master problem
MASTER_SHARE = 0.01  # or this share of the rise that it foresees, if that is more
MOST_CUTS, MOST_PIVOTS = 150, 30  # caps; three limits take about 40 cuts of 2 pivots
PIVOT = 1e-13  # anything smaller, beside its terms, is rounding
PASSES_RECALLED = 6  # the prices close in, so earlier ones give lower floors
UNPRICED = 0.2  # of the tolerance on prices: what the rows left out of a pass may lose in all
CANDIDATES, CANDIDATES_A_ROW = 600, 1  # in each round; about a fifth of the work of a pass
MOST_CANDIDATES = 100  # for one row; more lie too close together to matter
SPAN = (-0.6, 1.0)  # of the way from a row's best policy to the next, as the optimum may lie behind

# Primal recovery

SLIGHT = 0.1  # of the gap aimed at: a smaller loss from averaging is ignored
SHARED_LOSS = 1e-3  # of the largest loss: rows that lose more share the slight loss between them
CORRECTIONS = (1.5, 1.5, 20, 0)  # after each try, aim inside by so many times its overshoot
LEAST_Q = 0.5  # of the smallest Q that it is extrapolated from, as cost grows with 1/Q
AXIS_FLOOR = 1e-6  # of the longest principal axis; shorter ones are noise

# Branching

ALONG_Y = 1e-3  # a row is split on y unless that moves by less than this share of Q's move
CUT_RANGE = (0.25, 0.75)  # of the way across a jump, so that both parts shrink
PARENT_MARGIN = 0.1  # a parent this near an end of its range is split in the middle

# The core problem

CORE_ROWS = (24, 120)  # the small core mostly suffices, at a fifth of the work
CORE_SHORTLIST = 3  # times as many rows have their neighbours evaluated
NEIGHBOUR_STEPS = (-2, -1, 0, 1, 2)  # valleys run at two steps of Q to one of r
WIDE_GAP, ON_THE_WAY = 0.01, 1_500  # past this gap one jump matters, and gets so many policies
NEIGHBOURS, FEW_ROWS = 400, 6  # further policies, shared among the rows, or among this many


def core_rounds(rows: int) -> list[tuple[int, float]]:
    """The size of each core, and how far it looks. A small table is refined in shorter steps."""
    if rows <= CORE_ROWS[0]:
        return [(rows, reach) for reach in (1.0, 0.5, 0.2, 0.05)]
    return [(size, 1.0) for size in CORE_ROWS]


# Families

PIN_EVERY = 4  # nodes, where r need not be whole: the plan is found long before its proof
FAMILY_ROUNDS = 4  # of rounding and pricing in turn; they settle in two or three
SETTLED_PRICES = 1e-3  # a smaller change does not move the rounding
FAMILY_REACHES = (8, 40, 250)  # either side of a parent's r, widened until the best is inside
FAMILY_TRIALS = 100_000  # policies, for all families together; about a ration

# The knapsack

BEAM, EXACT_BEAM = 400, 30_000  # partial plans kept: in search of a plan, and of a proof
SAFE_BEAM = 100  # more, that are known to fit, so that the beam ends with a plan
MOST_PAIRS = 2_000_000  # of a partial plan and an option; bounds the memory
KNAPSACK_SHARE = 0.3  # of the work that is left, after which it gives up the proof
KNAPSACK_BLOCK = 2_048  # partial plans bounded at once, to stay in the processor's cache


def multiples(limits: int) -> tuple[float, ...]:
    """Of each shadow price, at which a partial plan is bounded; fewer, the more they combine."""
    return {
        1: (0, 0.3, 0.6, 0.8, 0.9, 0.96, 0.99, 0.997, 1, 1.003, 1.01, 1.04, 1.1, 1.25, 1.6, 3, 10),
        2: (0, 0.7, 0.95, 1, 1.05, 1.4, 5),
        3: (0, 0.9, 1, 1.1, 3),
    }.get(limits, (0, 1, 2))


# Enumeration

MOST_ROWS_TO_ENUMERATE = 60  # beyond this, the knapsack is rarely exact
MARGINS = (0.1, 0.35, 1.0)  # of the gap; the optimum is mostly found within the first
FEW = 300  # policies, by a rough count: a narrower margin would be no quicker to list
WORTH_LISTING = 3_000  # policies, by a rough count; where there are more, branching is quicker
RETRY_GAP = 0.5  # of the gap at which enumeration failed: it is tried again below this
ENUMERATION_SHARE = 0.5  # of a ration, for one box, so that some is left for branching
MOST_POLICIES = 100_000  # evaluated at once; a quarter of a ration
SMALL_BOX = 144  # policies; evaluating them all is quicker than another cut
PIECES = 4  # along each side of a cut; a pass costs about the same for few boxes as for many
FAR = 3  # times the best policy: a longer range is cut there, as the rest is dropped at once
MOST_BOXES = 1_500  # any more hold too many policies for the knapsack

# What more budget saves

LINEAR_SHARE = 0.02  # of the span over which the shadow price changes: a step that it can price
