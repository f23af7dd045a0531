"""What is measured. A suite is a function that yields samples."""

from . import graphs, runs, tools, waits

SUITES = {
    suite.__name__: suite
    for suite in (
        runs.paper,
        runs.million,
        runs.huge,
        runs.scanning,
        runs.versus,
        runs.york,
        runs.steady,
        runs.cliffs,
        runs.applications,
        runs.growing,
        runs.second,
        runs.overhead,
        runs.library,
        runs.bounds,
        runs.switching,
        runs.chance,
        graphs.formats,
        graphs.attributes,
        graphs.calling,
        tools.spaces,
        tools.verifying,
        tools.proving,
        tools.editing,
        tools.playground,
        waits.start,
        waits.compiling,
        waits.small,
    )
}
