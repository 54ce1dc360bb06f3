//! Decides when each source is run. [`start_time`] is the whole of that decision.
//!
//! A source is *due* from the first of these times that applies:
//!
//! | The source                         | is due                                                   |
//! |------------------------------------|----------------------------------------------------------|
//! | is new, or edited since it was run | at once                                                  |
//! | has failed more than once in a row | after a wait as long as it has been failing, but no      |
//! |                                    | longer than its interval or [`LONGEST_RETRY_WAIT`]       |
//! | has failed once                    | at its next turn, or as in the next row if that is first |
//! | has worked                         | at the next multiple of its interval                     |
//!
//! A source that is due is started according to its [`Turn`]:
//!
//! | Its turn is | It is started                        |
//! |-------------|--------------------------------------|
//! | now         | at once                              |
//! | next        | [`LEAD`] before that turn            |
//! | later       | `--stale` after its interval or wait |
//!
//! The last row applies to every source that has been run, so that no turn starts with very old
//! output. A source that is visible, or is about to be, can always be started. Any other waits while
//! [`MOST_RUNS`] are under way.

use std::time::Duration;

use super::{Settings, source::Source, time_of_day::Moment};
use crate::sys::uptime::{Uptime, earliest};

/// How long before its turn a source is run, so that its output is ready in time.
pub const LEAD: Duration = Duration::from_millis(500);

pub const MOST_RUNS: usize = 4;
pub const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(10 * 60);

/// When a source has its turn.
#[derive(Clone, Copy)]
pub enum Turn {
    /// The source is visible or is being waited for, in a turn that began at `since`.
    Now {
        since: Uptime,
    },
    /// The source's turn is over, but it is still visible because the next is being waited for.
    Overtime,
    /// The source's turn comes next, and it may be run for that turn from the time `from`.
    Next {
        from: Uptime,
    },
    Later,
}

/// Returns the time of the next start and the index of the source to start, or `None` if no start
/// can be scheduled yet. If several sources can start, the one that was last run longest ago goes
/// first. `turns` has the turn of each source.
pub fn next_start(
    sources: &[Source],
    turns: &[Turn],
    settings: Settings,
    moment: Moment,
) -> Option<(Uptime, usize)> {
    let running = sources.iter().filter(|source| source.is_running).count();
    let mut candidates = Vec::new();
    for (index, (source, &turn)) in sources.iter().zip(turns).enumerate() {
        if let Some(time) = start_time(source, turn, running, settings, moment) {
            let last_start = source.last_run.map(|run| run.started_at);
            candidates.push((time.max(moment.now), last_start, index));
        }
    }
    candidates.into_iter().min().map(|(time, _, index)| (time, index))
}

/// Returns when to start `source` while `running` runs are under way, or `None` if it must wait for
/// a run to end or for its turn to come nearer.
fn start_time(
    source: &Source,
    turn: Turn,
    running: usize,
    settings: Settings,
    moment: Moment,
) -> Option<Uptime> {
    let failures = source.failures.as_ref();
    let is_urgent = match turn {
        Turn::Now { .. } | Turn::Overtime => true,
        Turn::Next { .. } => source.page_count() > Some(0),
        Turn::Later => false,
    };
    if source.is_running || (running >= MOST_RUNS && !is_urgent) {
        return None;
    }

    let interval = source.interval();
    let retry_at = failures.and_then(|failures| {
        let latest = failures.repeated_at?;
        Some(latest + latest.since(failures.since).min(interval).min(LONGEST_RETRY_WAIT))
    });
    let due_at = match (source.last_run, retry_at) {
        _ if source.is_edited() => Uptime::AT_ONCE,
        (None, _) => Uptime::AT_ONCE,
        (Some(_), Some(retry_at)) => retry_at,
        (Some(run), None) if failures.is_some() && turn.is_after(run.started_at) => Uptime::AT_ONCE,
        (Some(run), None) if run.period != moment.period(interval) => Uptime::AT_ONCE,
        (Some(_), None) => moment.period_end(interval),
    };
    let for_its_turn = match turn {
        Turn::Now { .. } | Turn::Overtime => Some(due_at),
        Turn::Next { from } => Some(due_at.max(from)),
        Turn::Later => None,
    };
    let overdue_at = source.last_run.map(|run| retry_at.unwrap_or(run.period_end) + settings.stale);
    earliest([for_its_turn, overdue_at])
}

impl Turn {
    /// Whether this is a later turn than the one for which a run was started at `started_at`.
    fn is_after(self, started_at: Uptime) -> bool {
        match self {
            Self::Now { since } => started_at + LEAD < since,
            Self::Next { from } => started_at < from,
            Self::Overtime | Self::Later => false,
        }
    }
}
