//! The simulated panel on stdout: every frame in a terminal, and only the last one in a pipe.

use std::{
    io::{self, IsTerminal},
    mem,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use anyhow::Result;
use nix::unistd::{getpgrp, tcgetpgrp};
use signal_hook::consts::SIGCONT;

use crate::{render::View, sys::console};

/// The drawing of the simulated glass.
pub struct Preview {
    is_terminal: bool,
    /// False while something else is writing to the terminal, and moving its cursor.
    pub redraws_in_place: bool,
    /// For a command whose own output is what was asked for.
    pub is_hidden: bool,
    latest: String,
    /// Whether `latest` has yet to be written.
    is_held: bool,
    /// The lines of a drawing that the terminal's cursor is just below.
    height: usize,
    /// Set when the process goes on after Ctrl-Z, by when the shell has written there.
    was_stopped: Option<Arc<AtomicBool>>,
}

impl Preview {
    pub fn new(redraws_in_place: bool) -> Self {
        Self {
            is_terminal: io::stdout().is_terminal(),
            redraws_in_place,
            is_hidden: false,
            latest: String::new(),
            is_held: false,
            height: 0,
            was_stopped: None,
        }
    }

    /// In the background, only the first frame and the last are drawn.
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
        let is_in_foreground = tcgetpgrp(io::stdout()).ok().is_none_or(|group| group == getpgrp());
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

    /// Leaves the drawing on the terminal where it is, since something else has been written there.
    pub fn start_afresh(&mut self) {
        self.height = 0;
    }

    /// Makes the latest drawing final, so that other output can follow it.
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
