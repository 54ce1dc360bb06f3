//! Decides how long a command lives, and what it leaves on the panel.
//!
//! | The command has | It is finished once                                              |
//! |-----------------|------------------------------------------------------------------|
//! | neither flag    | its animation is done                                            |
//! | `--for`         | its notice is gone, and nothing is left that could post it again |
//! | `--stale`       | its input has ended, and its reading has been marked or replaced |
//!
//! `scroll` has two more ways to end. With `--duration`, its animation counts as done when that time
//! is up. Without `--for`, it ends when another command writes into its region.
//!
//! A signal or an error ends any command at once, and its last frame then removes its notice or
//! marks its reading.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use super::animation::{Arrival, InputState, Next};
use crate::{
    screen::canvas::{Canvas, Due},
    screen::record::{Age, StartOrder},
    screen::{Area, Region},
    sys::{failure::Refusal, procfs::Stat, uptime::Uptime},
    text::{Align, Block, Piece},
};

/// Input that arrives this soon after the start counts as having come with the command.
const AT_THE_START: Duration = Duration::from_millis(200);

/// The effect of `--for`, `--stale` and `--duration` on a command. Its times are uptimes, so they
/// run on during an outage.
pub struct Lifetime {
    rule: Rule,
    /// When `--duration` runs out.
    time_limit: Option<Uptime>,
}

enum Rule {
    Plain,
    Notice(NoticeTime),
    Stale(Stale),
}

/// `--for`: whatever the animation draws is a notice.
struct NoticeTime {
    time: Duration,
    start: StartOrder,
    /// Until when input counts as having come with the command. `None` after the first draw.
    first_input_by: Option<Uptime>,
    /// When the notice expires, or `None` if the record did not have it at the last tick.
    ends_at: Option<Uptime>,
}

/// `--stale`: whatever the animation draws is a *reading*, which the *mark* `--` replaces when it is
/// too old.
struct Stale {
    expiry: Arc<Expiry>,
    mark: Mark,
    started_at: Uptime,
    state: ReadingState,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ReadingState {
    /// Nothing has been drawn, so the mark would replace what the region held at the start.
    Waiting,
    /// Some cells of the region show the reading.
    Showing,
    /// Other commands have written over all of the reading.
    Replaced,
    Marked,
}

/// Where the mark goes, and the label before it.
pub struct Mark {
    pub region: Region,
    pub align: Align,
    pub label: String,
}

/// When a reading goes stale. The thread that reads stdin renews it, so it is up to date even after
/// a long wait for the lock.
pub struct Expiry {
    time: Duration,
    /// When the input last gave text or a value. Until it has, this is the command's start.
    text_at: Mutex<Uptime>,
}

impl Expiry {
    pub fn at(&self) -> Uptime {
        *self.text_at() + self.time
    }

    pub fn count_from(&self, text_at: Uptime) {
        *self.text_at() = text_at;
    }

    fn text_at(&self) -> MutexGuard<'_, Uptime> {
        self.text_at.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lifetime {
    pub const PLAIN: Self = Self { rule: Rule::Plain, time_limit: None };

    /// Returns the lifetime of a command that takes either `--for` or `--stale`.
    pub fn new(notice_time: Option<Duration>, stale_time: Option<Duration>, mark: Mark) -> Self {
        match (notice_time, stale_time) {
            (Some(time), _) => Self::notice(time),
            (None, Some(time)) => Self::stale(time, mark),
            (None, None) => Self::PLAIN,
        }
    }

    pub fn notice(time: Duration) -> Self {
        let own = Stat::own().map(|own| StartOrder { ticks: own.start_ticks, id: own.id.as_raw() });
        let first_input_by = Some(Uptime::now() + AT_THE_START);
        let notice =
            NoticeTime { time, start: own.unwrap_or_default(), first_input_by, ends_at: None };
        Self { rule: Rule::Notice(notice), time_limit: None }
    }

    fn stale(time: Duration, mark: Mark) -> Self {
        let started_at = Uptime::now();
        let expiry = Arc::new(Expiry { time, text_at: Mutex::new(started_at) });
        let stale = Stale { expiry, mark, started_at, state: ReadingState::Waiting };
        Self { rule: Rule::Stale(stale), time_limit: None }
    }

    pub fn limited_to(self, duration: Option<Duration>) -> Self {
        Self { time_limit: duration.map(|duration| Uptime::now() + duration), ..self }
    }

    /// Returns `next`, unless `--duration` has run out. The animation then only draws the text that
    /// it already has.
    pub(super) fn cut_at_time_limit(&self, next: Next) -> Next {
        if next.is_waiting() && self.is_out_of_time() { Next::Done } else { next }
    }

    /// Whether the command is finished, given what its animation would do `next`.
    pub(super) fn is_finished(&self, next: Next, input: InputState) -> bool {
        let has_drawn_all_input = input == InputState::Ended && next != Next::Now;
        match &self.rule {
            Rule::Plain => next == Next::Done,
            Rule::Notice(notice) => {
                notice.ends_at.is_none() && (next == Next::Done || has_drawn_all_input)
            }
            Rule::Stale(stale) => {
                has_drawn_all_input
                    && matches!(stale.state, ReadingState::Marked | ReadingState::Replaced)
            }
        }
    }

    /// Whether another command has ended this one by writing into its `exclusive` region. A notice
    /// is not ended in that way, because other commands write beneath it.
    pub(super) fn is_taken_over(&self, canvas: &Canvas<'_>, exclusive: Option<Region>) -> bool {
        !matches!(self.rule, Rule::Notice(_)) && exclusive.is_some_and(|it| canvas.has_lost(it))
    }

    pub(super) fn is_plain(&self) -> bool {
        matches!(self.rule, Rule::Plain)
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.time_limit.is_some_and(|limit| Uptime::now() >= limit)
    }

    pub(super) fn time_limit(&self) -> Option<Uptime> {
        self.time_limit
    }

    /// Returns when [`Self::after_draw`] next has something to draw. The end of a notice is not
    /// among these times, because every running command makes a tick at the end of any notice.
    pub(super) fn deadline(&self, input: InputState) -> Option<Uptime> {
        let Rule::Stale(stale) = &self.rule else { return None };
        match (stale.state, input) {
            (ReadingState::Marked, _) => None,
            (ReadingState::Waiting, InputState::Ended) => Some(stale.started_at),
            _ => Some(stale.expiry.at()),
        }
    }

    pub(super) fn expiry(&self) -> Option<Arc<Expiry>> {
        let Rule::Stale(stale) = &self.rule else { return None };
        Some(Arc::clone(&stale.expiry))
    }

    /// Whether the command's text has left the screen, because its notice is gone or its reading
    /// has been marked. A notice that has just run out still counts as on show for a frame that
    /// was due by then, such as the next page, which would renew it.
    pub(super) fn has_withdrawn_text(&self, next_frame_at: Option<Uptime>) -> bool {
        match &self.rule {
            Rule::Plain => false,
            Rule::Notice(NoticeTime { ends_at: None, .. }) => true,
            Rule::Notice(NoticeTime { ends_at: Some(end), .. }) => {
                Uptime::now() >= *end && next_frame_at.is_none_or(|at| at > *end)
            }
            Rule::Stale(stale) => stale.state == ReadingState::Marked,
        }
    }

    /// Whether another command has removed the notice since the last tick.
    pub(super) fn is_dismissed(&self, canvas: &Canvas<'_>) -> bool {
        let Rule::Notice(NoticeTime { ends_at: Some(end), .. }) = self.rule else { return false };
        canvas.now < end && canvas.notice_end().is_none()
    }

    /// Returns whether a batch of input is to be drawn. Only a reading that is still fresh may
    /// replace the mark, and it counts as on show from now on. An input that ends with nothing
    /// leaves the region as it is.
    pub(super) fn admit<Batch>(&mut self, arrival: &Arrival<Batch>) -> bool {
        let Rule::Stale(stale) = &mut self.rule else { return true };
        match stale.state {
            ReadingState::Waiting => arrival.is_new(),
            ReadingState::Marked if Uptime::now() >= stale.expiry.at() => false,
            _ if arrival.is_new() => {
                stale.state = ReadingState::Showing;
                true
            }
            _ => true,
        }
    }

    /// Lets the animation `draw` the change that is `due`, as a notice or a reading if it is one.
    pub(super) fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        due: Due,
        draw: impl FnOnce(&mut Canvas<'_>) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        if let Rule::Notice(notice) = &mut self.rule {
            (canvas.notice_time, canvas.start) = (Some(notice.time), notice.start);
            if notice.first_input_by.take().is_some_and(|end| due.at <= end) {
                canvas.age = Age::AsOldAsCommand;
            }
        }
        canvas.draw(due, draw)?;
        // A delayed reading may have lost every cell to newer text. It still was a reading, so the
        // command must not take that text over.
        if let Rule::Stale(Stale { state: state @ ReadingState::Waiting, .. }) = &mut self.rule {
            *state = ReadingState::Showing;
        }
        Ok(())
    }

    /// Learns what has become of the command's text, and draws the mark if that is due. Each tick
    /// calls this, whether or not the animation has drawn. Returns whether it has changed the record.
    pub(super) fn after_draw(&mut self, canvas: &mut Canvas<'_>, input: InputState) -> bool {
        match &mut self.rule {
            Rule::Plain => false,
            Rule::Notice(notice) => {
                notice.ends_at = canvas.notice_end();
                false
            }
            Rule::Stale(stale) => stale.update(canvas, input),
        }
    }

    /// Whether a last frame must remove the notice or draw the mark. A command that `is_interrupted`
    /// draws the mark even with no reading on show: it answers for the text that it found, and an
    /// earlier mark may not have reached the panel.
    pub(super) fn needs_last_frame(&self, is_interrupted: bool) -> bool {
        match &self.rule {
            Rule::Plain => false,
            Rule::Notice(notice) => notice.ends_at.is_some(),
            Rule::Stale(stale) => stale.state == ReadingState::Showing || is_interrupted,
        }
    }

    pub(super) fn draw_last_frame(&mut self, canvas: &mut Canvas<'_>) {
        match &mut self.rule {
            Rule::Plain => {}
            Rule::Notice(_) => canvas.remove_notice(),
            Rule::Stale(stale) => stale.draw_mark(canvas),
        }
    }
}

impl Stale {
    fn update(&mut self, canvas: &mut Canvas<'_>, input: InputState) -> bool {
        let has_cells = canvas.has_cells_in(self.mark.region);
        let mut has_changed = false;
        self.state = match self.state {
            ReadingState::Marked => return false,
            _ if has_cells => ReadingState::Showing,
            ReadingState::Showing | ReadingState::Replaced => ReadingState::Replaced,
            ReadingState::Waiting if input != InputState::Ended => ReadingState::Waiting,
            // The input has given no reading. The command looks after the one that is on show, so
            // that the command which drew it can end.
            ReadingState::Waiting => {
                self.expiry.count_from(canvas.inherit(self.mark.region, self.started_at));
                has_changed = true;
                ReadingState::Showing
            }
        };
        if Uptime::now() >= self.expiry.at() {
            self.draw_mark(canvas);
            has_changed = true;
        }
        has_changed
    }

    fn draw_mark(&mut self, canvas: &mut Canvas<'_>) {
        let inherits_until = (self.state == ReadingState::Waiting).then_some(self.started_at);
        canvas.revise(inherits_until, |canvas| self.mark.draw(canvas));
        self.state = ReadingState::Marked;
    }
}

impl Mark {
    /// The label loses its end if it leaves too little room.
    fn draw(&self, canvas: &mut Canvas<'_>) {
        let width = self.region.width();
        canvas.write(Area::Region(self.region), |typesetter| {
            let (mut label, dashes) = (typesetter.label(&self.label), typesetter.line("--"));
            label.truncate(width.saturating_sub(dashes.len()));
            let margin = self.align.margin(width.saturating_sub(label.len() + dashes.len()));
            let row = [vec![Piece::SPACE; margin], label, dashes].concat();
            Block { rows: vec![row], ..Block::default() }
        });
    }
}
