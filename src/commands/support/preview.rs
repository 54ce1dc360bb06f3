//! The simulated panel on stdout: every frame in a terminal, and only the last one in a pipe.

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::output;
use crate::render::View;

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
        match earlier.lines().count() {
            _ if !self.is_terminal => Ok(()),
            height @ 1.. if self.redraws_in_place => {
                output::write(&format!("\r\x1B[{height}A{}", self.latest.replace('\n', "\x1B[K\n")))
            }
            _ => output::write(&self.latest),
        }
    }

    /// Makes the latest drawing final, so that other output can follow it.
    pub fn flush(&mut self) -> Result<()> {
        let drawing = std::mem::take(&mut self.latest);
        if self.is_terminal { Ok(()) } else { output::write(&drawing) }
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
