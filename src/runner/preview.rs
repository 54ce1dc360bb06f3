//! Draws the simulated panel on stdout. A terminal gets every frame, normally drawn over the
//! previous one. A pipe or a file gets only the last frame.

use std::{
    io::{self, IsTerminal},
    mem,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use anyhow::Result;
use signal_hook::consts::SIGCONT;

use crate::{screen::render::View, sys::console};

/// The drawing of the simulated display on stdout.
pub struct Preview {
    is_terminal: bool,
    /// Whether a new drawing overwrites the previous one. This is false while something else is
    /// writing to the terminal and moving its cursor.
    pub redraws_in_place: bool,
    /// Whether to draw nothing. A command sets this when it prints a result of its own, as
    /// `lcd show` does.
    pub is_hidden: bool,
    latest: String,
    /// Whether `latest` has yet to be written.
    is_held: bool,
    /// How many lines the cursor must move up to overwrite the previous drawing. Zero means that
    /// the next drawing is written at the cursor.
    height: usize,
    /// A flag that SIGCONT sets when the process resumes after Ctrl-Z. By then the shell has
    /// written below the previous drawing. `None` until the signal handler is registered.
    was_stopped: Option<Arc<AtomicBool>>,
}

impl Preview {
    pub fn new(redraws_in_place: bool) -> Self {
        Self {
            is_terminal: io::stdout().is_terminal(),
            redraws_in_place,
            is_hidden: cfg!(test),
            latest: String::new(),
            is_held: false,
            height: 0,
            was_stopped: None,
        }
    }

    /// Draws `view`, or keeps it for [`Self::flush`] if stdout is not a terminal. A background job
    /// draws only its first frame and its last.
    pub fn draw(&mut self, view: View<'_>) -> Result<()> {
        let drawing = view.framed(self.is_terminal);
        if self.is_hidden || drawing == self.latest {
            return Ok(());
        }
        let is_first = mem::replace(&mut self.latest, drawing).is_empty();
        self.is_held = true;
        if !self.is_terminal {
            return Ok(());
        }
        let is_in_foreground = console::is_in_foreground(io::stdout());
        if self.was_stopped()? || !is_in_foreground || !self.redraws_in_place {
            self.height = 0;
        }
        if !is_in_foreground && !is_first {
            return Ok(());
        }
        self.is_held = false;
        let new_height = if is_in_foreground { self.latest.lines().count() } else { 0 };
        match mem::replace(&mut self.height, new_height) {
            0 => console::write(&self.latest),
            height => console::write(&format!(
                "\r\x1B[{height}A{}",
                self.latest.replace('\n', "\x1B[K\n")
            )),
        }
    }

    fn was_stopped(&mut self) -> Result<bool> {
        if let Some(flag) = &self.was_stopped {
            return Ok(flag.swap(false, Ordering::SeqCst));
        }
        signal_hook::flag::register(SIGCONT, Arc::clone(self.was_stopped.insert(Arc::default())))?;
        Ok(false)
    }

    /// Makes the next drawing start at the cursor instead of overwriting the previous one. Call
    /// this when other output is written to the terminal.
    pub fn start_afresh(&mut self) {
        self.height = 0;
    }

    /// Writes the latest drawing if it has not been written yet. It will not be overwritten, so
    /// other output can follow it.
    pub fn flush(&mut self) -> Result<()> {
        self.height = 0;
        let drawing = mem::take(&mut self.latest);
        if mem::take(&mut self.is_held) { console::write(&drawing) } else { Ok(()) }
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
