//! Reads the push buttons beside a panel, for `lcd buttons`. A pressed button reads low.
//!
//! A button on a GPIO line reports its edges through the kernel. A button on an I2C expander, or
//! any button in the simulator, must be polled. The caller waits for [`Buttons::files`] and
//! [`Buttons::next_deadline`], and then calls [`Buttons::read`].

mod debounce;
mod gesture;

use std::{iter, os::fd::BorrowedFd, time::Duration};

use anyhow::{Context, Result, bail};

use self::{
    debounce::{Debouncer, SETTLING_TIME},
    gesture::{Gesture, Stopwatch},
};
use super::{FoundLines, Link, Panel, connection::Wires};
use crate::{
    config::{Contact, I2cWiring, Receiver},
    hardware::bus::{
        gpio::{Edge, Edges, Line, ensure_free},
        i2c::{Bit, Device, Port},
    },
    sys::console,
    sys::uptime::{Uptime, earliest},
};

/// The GPIO consumer name under which `lcd buttons` requests its lines.
pub const LISTENER: &str = "lcd-buttons";

/// Where a button's level comes from.
enum Source {
    Line(Box<dyn Edges>),
    SimulatedLine,
    Bit(Bit),
}

struct Listened {
    name: String,
    source: Source,
    debouncer: Debouncer,
    /// `None` without `--long`, and a press then counts at once.
    stopwatch: Option<Stopwatch>,
}

impl Listened {
    /// Takes an edge or a polled level, and returns the line to print for it, if any.
    fn follow(&mut self, edge: Edge) -> Option<String> {
        let is_press = self.debouncer.is_press(edge);
        let gesture = match &mut self.stopwatch {
            Some(stopwatch) => stopwatch.follow(edge, is_press, Uptime::now()),
            None => is_press.then_some(Gesture::Short),
        };
        gesture.map(|gesture| self.line(gesture))
    }

    fn line(&self, gesture: Gesture) -> String {
        format!("{}{}", self.name, if gesture == Gesture::Long { " long" } else { "" })
    }

    /// Notes that a read has failed, so that nothing is known of how long the button is down.
    fn lose_track(&mut self) {
        if let (Some(stopwatch), Source::Bit(_)) = (&mut self.stopwatch, &self.source) {
            stopwatch.forget();
            self.debouncer = Debouncer::new(false);
        }
    }
}

/// All the buttons of a config. Their GPIO lines stay requested until this is dropped.
pub struct Buttons {
    panel: Panel,
    all: Vec<Listened>,
    /// The expander's bits that have a button on them. It is zero if there are none.
    mask: u16,
    /// When to poll next. `None` if every button reports its own edges.
    next_poll: Option<Uptime>,
    /// Whether a GPIO chip has failed, so that the buttons must be taken again.
    pub has_lost_lines: bool,
}

impl Buttons {
    /// A button that is held for `long`, if that is given, counts as a long press.
    pub fn take(mut panel: Panel, long: Option<Duration>) -> Result<Self> {
        let config = panel.config.clone();
        let mut mask = 0;
        for button in &config.buttons {
            if let Contact::Bit(bit) = button.contact {
                mask |= bit.mask();
            }
        }
        let lines = match panel.link {
            Link::Sim(_) => None,
            _ => Some(FoundLines::with_buttons(&config)?),
        };
        let levels = if mask == 0 { 0 } else { panel.pull_up(mask)? };

        let mut all = Vec::new();
        for button in &config.buttons {
            let name = button.name.clone();
            let (source, is_high) = match (button.contact, &lines) {
                (Contact::Bit(bit), _) => (Source::Bit(bit), levels & bit.mask() != 0),
                (Contact::Line(_), None) => (Source::SimulatedLine, true),
                (Contact::Line(id), Some(lines)) => {
                    let edges = watch(&lines.get(id), &name)?;
                    let is_high = edges.is_high()?;
                    (Source::Line(edges), is_high)
                }
            };
            let stopwatch = long.map(Stopwatch::new);
            all.push(Listened { name, source, debouncer: Debouncer::new(is_high), stopwatch });
        }
        let is_polled = all.iter().any(|button| !matches!(button.source, Source::Line(_)));
        let next_poll = if is_polled { Some(Uptime::now()) } else { None };
        Ok(Self { panel, all, mask, next_poll, has_lost_lines: false })
    }

    /// Returns the file descriptors that become readable when a button's GPIO line has an edge.
    pub fn files(&self) -> Vec<BorrowedFd<'_>> {
        let mut files = Vec::new();
        for button in &self.all {
            if let Source::Line(edges) = &button.source {
                files.push(edges.file());
            }
        }
        files
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        let stopwatches = self.all.iter().filter_map(|button| button.stopwatch.as_ref());
        earliest(stopwatches.map(Stopwatch::deadline).chain([self.next_poll]))
    }

    /// Returns a line for each press since the last call, and whether every button could be read.
    pub fn read(&mut self) -> (Vec<String>, Result<()>) {
        let mut lines = Vec::new();
        let now = Uptime::now();
        let mut outcome = self.take_edges(&mut lines).inspect_err(|_| self.has_lost_lines = true);
        if self.next_poll.is_some() {
            outcome = outcome.and(self.poll(&mut lines));
        }
        for button in &mut self.all {
            let gesture = button.stopwatch.as_mut().and_then(|stopwatch| stopwatch.take(now));
            lines.extend(gesture.map(|gesture| button.line(gesture)));
        }
        (lines, outcome)
    }

    fn take_edges(&mut self, lines: &mut Vec<String>) -> Result<()> {
        let mut found = Vec::new();
        for (index, button) in self.all.iter_mut().enumerate() {
            let Source::Line(edges) = &mut button.source else { continue };
            while let Some(edge) = edges.take()? {
                found.push((index, edge));
            }
        }
        found.sort_by_key(|(_, edge)| edge.time);
        lines.extend(found.into_iter().filter_map(|(index, edge)| self.all[index].follow(edge)));
        Ok(())
    }

    fn poll(&mut self, lines: &mut Vec<String>) -> Result<()> {
        let panel = &mut self.panel;
        let held = match &mut panel.link {
            Link::Sim(simulator) => simulator.move_finger(&panel.config),
            _ => None,
        };
        let levels = if self.mask == 0 { Ok(0) } else { panel.read_bits(self.mask) };
        let now = Uptime::now();
        // This interval is longer than a bounce, and shorter than the quickest press by a person.
        self.next_poll = Some(now + SETTLING_TIME);

        let levels = levels.inspect_err(|_| self.all.iter_mut().for_each(Listened::lose_track))?;
        for (index, button) in self.all.iter_mut().enumerate() {
            let is_high = match button.source {
                Source::Line(_) => continue,
                Source::SimulatedLine => held != Some(index),
                Source::Bit(bit) => levels & bit.mask() != 0,
            };
            lines.extend(button.follow(Edge { is_high, time: now.since(Uptime::BOOT) }));
        }
        Ok(())
    }
}

impl Drop for Buttons {
    fn drop(&mut self) {
        if self.mask != 0 {
            let _ = self.panel.peek(|port| port.park());
        }
    }
}

fn watch(line: &Line, name: &str) -> Result<Box<dyn Edges>> {
    ensure_free(iter::once((name, line)))?;
    if let Ok(edges) = line.watch(true, LISTENER) {
        return Ok(edges);
    }
    // Try again without the pull-up, which kernels before 5.5 and some chips do not support.
    let edges = line.watch(false, LISTENER)?;
    console::hint(format_args!("{line} has no pull-up; `{name}` needs 10 kΩ to 3.3 V"));
    Ok(edges)
}

impl Panel {
    /// Configures the expander's bits in `mask` as inputs with pull-ups, and returns their levels.
    /// It takes the panel's lock, so that it cannot interrupt a frame.
    fn pull_up(&mut self, mask: u16) -> Result<u16> {
        let _lock = self.lock()?;
        self.with_port(|port| {
            port.pull_up(mask)?;
            port.read_pulled_up(mask)?.with_context(|| port.stuck())
        })
    }

    /// Returns the levels of the expander's bits in `mask`.
    fn read_bits(&mut self, mask: u16) -> Result<u16> {
        match self.peek(|port| port.read_pulled_up(mask))? {
            Some(levels) => Ok(levels),
            None => self.pull_up(mask),
        }
    }

    /// Reads from the expander without the lock, so that no press is missed during a slow frame.
    /// That is safe because each I2C message of a frame names its register.
    fn peek<T>(&mut self, read: impl FnOnce(&mut Port<'_>) -> Result<T>) -> Result<T> {
        // The simulator does need the lock, because it keeps the state of its chips in a shared
        // file.
        let _lock = if let Link::Sim(_) = self.link { Some(self.lock()?) } else { None };
        self.with_port(read)
    }

    fn with_port<T>(&mut self, work: impl FnOnce(&mut Port<'_>) -> Result<T>) -> Result<T> {
        self.link.with_wires(&self.config, |wires| match wires {
            Wires::I2c(bus, I2cWiring { target, receiver: Receiver::Backpack(backpack), .. }) => {
                work(&mut Port::new(Device::new(bus, target.clone()), backpack.expander))
            }
            Wires::I2c(..) | Wires::Pins(_) => bail!("the config has no expander"),
        })
    }
}
