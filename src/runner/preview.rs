//! The simulated panel on stdout: every frame in a terminal, and only the last one in a pipe.

use std::io::{self, IsTerminal};

use anyhow::Result;

use crate::{console, render::View};

/// The drawing of the simulated glass.
pub struct Preview {
    is_terminal: bool,
    /// False while something else is writing to the terminal, and moving its cursor.
    pub redraws_in_place: bool,
    /// For a command whose own output is what was asked for.
    pub is_hidden: bool,
    /// The drawing that is on the terminal, or that the pipe has yet to get.
    latest: String,
}

impl Preview {
    pub fn new(redraws_in_place: bool) -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self { is_terminal, redraws_in_place, is_hidden: false, latest: String::new() }
    }

    pub fn draw(&mut self, view: View<'_>) -> Result<()> {
        let drawing = view.framed(self.is_terminal);
        if self.is_hidden || drawing == self.latest {
            return Ok(());
        }
        let earlier = std::mem::replace(&mut self.latest, drawing);
        if !self.is_terminal {
            return Ok(());
        }
        let height = earlier.lines().count();
        if height == 0 || !self.redraws_in_place {
            return console::write(&self.latest);
        }
        console::write(&format!("\r\x1B[{height}A{}", self.latest.replace('\n', "\x1B[K\n")))
    }

    /// Leaves the drawing on the terminal where it is, since something else has been written there.
    pub fn start_afresh(&mut self) {
        if self.is_terminal {
            self.latest.clear();
        }
    }

    /// Makes the latest drawing final, so that other output can follow it.
    pub fn flush(&mut self) -> Result<()> {
        let drawing = std::mem::take(&mut self.latest);
        if self.is_terminal { Ok(()) } else { console::write(&drawing) }
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
