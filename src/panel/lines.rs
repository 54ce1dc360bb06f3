//! From the GPIO lines that a config names to the ones that the kernel has.

use anyhow::Result;

use crate::{
    bus::gpio::{Line, Resolver},
    config::{Config, LineId, Mistakes, NamedLines},
};

/// The line behind each [`LineId`] of a config.
pub struct FoundLines(Vec<Line>);

impl FoundLines {
    /// Looks up every line, without touching any.
    pub fn of(config: &Config) -> Result<Self> {
        let mut mistakes = Mistakes::about(config.path.as_deref());
        let lines = look_up(&config.lines, &mut mistakes)?;
        if !mistakes.is_empty() {
            return Err(mistakes.into_refusal().into());
        }
        Ok(Self(lines.into_iter().flatten().collect()))
    }

    pub fn get(&self, id: LineId) -> Line {
        self.0[id.index()].clone()
    }
}

/// Adds the mistakes that only the chips can tell of, if they can be asked.
pub fn check_lines(named: &NamedLines, mistakes: &mut Mistakes) {
    let _ = look_up(named, mistakes);
}

/// An error is a device's. A line that the config has wrong is a mistake, and `None`.
fn look_up(named: &NamedLines, mistakes: &mut Mistakes) -> Result<Vec<Option<Line>>> {
    let mut resolver = Resolver::new(named.abi);
    let mut lines = Vec::new();
    for line in &named.lines {
        match resolver.line(&line.spec)? {
            Ok(found) => lines.push(Some(found)),
            Err(problem) => {
                mistakes.add(line.line_in_file, format!("{}: {problem}", line.key));
                lines.push(None);
            }
        }
    }
    named.report_shared(&lines, mistakes);
    Ok(lines)
}
