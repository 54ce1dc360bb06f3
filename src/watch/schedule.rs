//! Decides when each *source* (a watched command or file) is run.
//!
//! The sources' pages are shown one after another, each for a *turn*. A source is run when its
//! interval is over and its page is visible or about to be. If its turn is a long way off, it is
//! run once its output is overdue by `--stale`, so that no turn ever starts with very old output.

use super::{
    Settings,
    problem::Problem,
    rotation::{Demand, LEAD, Rotation},
    source::Source,
    time_of_day::Moment,
};
use crate::sys::uptime::{Uptime, earliest};

// Limits on concurrent runs. A source starts only while the total number of runs is below the limit
// that applies to it. The limit is lowest for a source whose last run timed out, and highest for
// the visible source, so that sources which hang cannot stop the visible one from running.
const LIMIT_AFTER_TIME_OUT: usize = 3;
const USUAL_LIMIT: usize = 4;
pub const LIMIT_WHEN_VISIBLE: usize = 8;

/// Returns the time of the next start and the index of the source to start, or `None` if no start
/// can be scheduled yet. If several sources are due, the one that was last run longest ago goes
/// first.
pub fn next_start(
    rotation: &Rotation,
    settings: Settings,
    moment: Moment,
) -> Option<(Uptime, usize)> {
    let running = rotation.sources.iter().filter(|source| source.is_running).count();
    let mut candidates = Vec::new();
    for (index, (source, demand)) in rotation.sources.iter().zip(rotation.demands()).enumerate() {
        if source.is_running || running >= limit(source, demand) {
            continue;
        }
        if let Some(time) = start_time(source, demand, settings, moment) {
            candidates.push((
                time.max(moment.now),
                source.last_run.map(|run| run.started_at),
                index,
            ));
        }
    }
    candidates.into_iter().min().map(|(time, _, index)| (time, index))
}

fn limit(source: &Source, demand: Demand) -> usize {
    match (&source.problem, demand) {
        (Some(Problem::TimedOut(_)), _) => LIMIT_AFTER_TIME_OUT,
        (_, Demand::Now { .. }) => LIMIT_WHEN_VISIBLE,
        _ => USUAL_LIMIT,
    }
}

fn start_time(
    source: &Source,
    demand: Demand,
    settings: Settings,
    moment: Moment,
) -> Option<Uptime> {
    let Some(run) = source.last_run else {
        return match demand {
            Demand::Now { .. } => Some(Uptime::BOOT),
            Demand::Soon { from } => Some(from),
            Demand::Later => None,
        };
    };
    let interval = source.interval();
    let is_current = run.period == Some(moment.period(interval));
    let due_at = if is_current { moment.period_end(interval) } else { Uptime::BOOT };

    // A source that has failed is tried once for each turn, whatever its interval.
    let has_failed = source.problem.is_some();
    let for_its_turn = match demand {
        Demand::Now { since } if has_failed && run.started_at + LEAD < since => Some(Uptime::BOOT),
        Demand::Now { .. } => Some(due_at),
        Demand::Soon { from } if has_failed && run.started_at < from => Some(from),
        Demand::Soon { from } => Some(due_at.max(from)),
        Demand::Later => None,
    };
    earliest([for_its_turn, Some(run.period_end + settings.stale)])
}
