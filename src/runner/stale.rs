//! `--stale`: replaces a reading with a mark once its input has been silent for too long.

use std::time::Duration;

use crate::{
    screen::Region,
    screen::canvas::{Canvas, Keep, Printer},
    sys::{failure::Refusal, uptime::Uptime},
    text::Align,
};

/// The age of a command's reading. It goes by the uptime, so it also grows during an outage.
pub struct Stale {
    pub(super) time: Duration,
    printer: Printer,
    mark: [String; 1],
    started_at: Uptime,
    /// When the input last gave text or a value.
    text_at: Option<Uptime>,
    pub(super) is_marked: bool,
    /// Whether any cell was still ours at the last tick.
    pub(super) has_cells: bool,
}

impl Stale {
    pub fn new(time: Duration, region: Region, align: Align, label: &str) -> Self {
        let gap = if label.is_empty() || label.ends_with(' ') { "" } else { " " };
        Self {
            time,
            printer: Printer { align, ..Printer::plain(region, Keep::All) },
            mark: [format!("{label}{gap}--")],
            started_at: Uptime::now(),
            text_at: None,
            is_marked: false,
            has_cells: true,
        }
    }

    pub(super) fn renew(&mut self, text_at: Option<Uptime>) {
        if text_at > self.text_at {
            (self.text_at, self.is_marked) = (text_at, false);
        }
    }

    /// Returns when the mark is due, unless it has been drawn.
    pub(super) fn due_at(&self) -> Option<Uptime> {
        (!self.is_marked).then(|| self.text_at.unwrap_or(self.started_at) + self.time)
    }

    /// A command that has had no text answers for whatever its region held at its start.
    fn inherits_until(&self) -> Option<Uptime> {
        self.text_at.is_none().then_some(self.started_at)
    }

    pub(super) fn look(&mut self, canvas: &Canvas<'_>) {
        self.has_cells = canvas.has_cells_in(self.printer.region, self.inherits_until());
    }

    pub(super) fn mark(&mut self, canvas: &mut Canvas<'_>) -> Result<(), Refusal> {
        self.is_marked = true;
        let until = self.inherits_until();
        canvas.revise(until, |canvas| self.printer.print(canvas, &self.mark).map(drop))
    }
}
