//! Resolves the GPIO lines that a config names to lines of the kernel's GPIO chips.

use anyhow::Result;

use crate::{
    config::{Config, LineId, Mistakes, NamedLines},
    hardware::bus::gpio::{Line, Mismatch, Resolver},
    sys::failure::MissingLine,
};

/// The kernel's GPIO line for each [`LineId`] of a config.
pub struct FoundLines(Vec<Line>);

impl FoundLines {
    /// Looks up the lines of the panel and its backlight, without requesting any of them.
    pub fn of(config: &Config) -> Result<Self> {
        Self::find(config, false)
    }

    /// Like [`Self::of`], but also looks up the buttons' lines, which are not needed for drawing.
    pub fn with_buttons(config: &Config) -> Result<Self> {
        Self::find(config, true)
    }

    fn find(config: &Config, needs_buttons: bool) -> Result<Self> {
        let mut mistakes = Mistakes::about(config.path.as_deref());
        let Search { lines, missing } = look_up(&config.lines, needs_buttons, &mut mistakes)?;
        if mistakes.count() > missing {
            return Err(mistakes.into_refusal().into());
        }
        if missing > 0 {
            return Err(MissingLine(mistakes.into_refusal()).into());
        }
        // The buttons' lines come last, so leaving them out does not change any other line's index.
        Ok(Self(lines.into_iter().flatten().collect()))
    }

    /// The lines in the order of [`NamedLines::lines`].
    pub fn all(&self) -> &[Line] {
        &self.0
    }

    pub fn get(&self, id: LineId) -> Line {
        self.0[id.index()].clone()
    }
}

/// Adds to `mistakes` the config errors that can only be found by querying the GPIO chips, such as
/// a line that does not exist. If a chip cannot be queried, the check ends silently.
pub fn check_lines(named: &NamedLines, mistakes: &mut Mistakes) {
    let _ = look_up(named, true, mistakes);
}

struct Search {
    /// The line for each entry of [`NamedLines::lines`], if it was looked for and found.
    lines: Vec<Option<Line>>,
    /// How many of the lines that were not found could be on a chip whose driver is not loaded yet.
    missing: usize,
}

/// Returns an error only if a device fails. A line that cannot be found is added to `mistakes`.
fn look_up(named: &NamedLines, needs_buttons: bool, mistakes: &mut Mistakes) -> Result<Search> {
    let mut missing = 0;
    let mut resolver = Resolver::new(named.abi);
    let mut lines = Vec::new();
    for line in &named.lines {
        if line.is_button && !needs_buttons {
            lines.push(None);
            continue;
        }
        match resolver.line(&line.spec)? {
            Ok(found) => lines.push(Some(found)),
            Err(Mismatch { reason, may_appear }) => {
                mistakes.add(line.line_in_file, format!("{}: {reason}", line.key));
                missing += usize::from(may_appear);
                lines.push(None);
            }
        }
    }
    named.report_shared(&lines, mistakes);
    Ok(Search { lines, missing })
}
