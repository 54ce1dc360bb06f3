//! Reads the push buttons and the knobs beside a panel, for `lcd buttons`.
//!
//! A GPIO line with an interrupt reports its edges through the kernel. A button on any other line or
//! on an I2C expander, or anything in the simulator, must be polled. The caller waits for
//! [`Buttons::files`] and [`Buttons::next_deadline`], and then calls [`Buttons::read`].

mod button;
mod debounce;
mod decoder;
mod knob;
mod request;
#[cfg(test)]
mod tests;

use std::os::fd::BorrowedFd;

use anyhow::{Context, Result, bail};

use self::{
    button::Button,
    debounce::{Debouncer, SETTLING_TIME},
    knob::WatchedKnob,
};
pub use self::{
    button::Holding,
    request::{ButtonLine, LISTENER, take_knob_line},
};
use super::{FoundLines, Link, Panel, connection::Wires, simulator::Finger};
use crate::{
    config::{self, Contact, I2cWiring, Receiver},
    hardware::bus::{
        gpio::InputLine,
        i2c::{Bit, Device, Port},
    },
    hardware::hd44780::Direction,
    sys::console,
    sys::uptime::{Uptime, earliest},
};

/// Where the level of a polled button comes from.
enum LevelSource {
    Line(ButtonLine),
    SimulatedLine,
    Bit(Bit),
}

/// All the buttons and knobs of a config. Their GPIO lines stay requested until this is dropped.
pub struct Buttons {
    panel: Panel,
    /// The buttons whose lines report their edges.
    watched: Vec<(ButtonLine, Button)>,
    polled: Vec<(LevelSource, Button)>,
    knobs: Vec<WatchedKnob>,
    /// The expander's bits that have a button on them. It is zero if there are none.
    mask: u16,
    /// When to poll next. `None` if every button reports its own edges.
    next_poll: Option<Uptime>,
    has_poll_failed: bool,
    /// Whether a GPIO chip has failed, so that the buttons must be taken again.
    pub has_lost_lines: bool,
}

impl Buttons {
    pub fn take(panel: Panel, holding: Holding) -> Result<Self> {
        let lines = match panel.link {
            Link::Sim(_) => None,
            _ => Some(FoundLines::with_buttons(&panel.config)?),
        };
        Self::on_lines(panel, lines, holding)
    }

    /// `lines` is `None` in the simulator.
    fn on_lines(mut panel: Panel, lines: Option<FoundLines>, holding: Holding) -> Result<Self> {
        let config = panel.config.clone();
        let mut mask = 0;
        for button in &config.buttons {
            if let Contact::Bit(bit) = button.contact {
                mask |= bit.mask();
            }
        }
        let levels = if mask == 0 { 0 } else { panel.pull_up(mask)? };

        let (mut watched, mut polled, mut advice) = (Vec::new(), Vec::new(), Vec::new());
        for config::Button { name, contact } in &config.buttons {
            let button = |debouncer| Button::new(name.clone(), debouncer, holding);
            let (source, is_high) = match (*contact, &lines) {
                (Contact::Bit(bit), _) => (LevelSource::Bit(bit), levels & bit.mask() != 0),
                (Contact::Line(..), None) => (LevelSource::SimulatedLine, true),
                (Contact::Line(id, bias), Some(lines)) => {
                    let line = ButtonLine::take(&lines.get(id), bias, name, &mut advice)?;
                    let is_high = line.is_high()?;
                    if !line.is_polled() {
                        watched.push((line, button(Debouncer::of_edges(is_high))));
                        continue;
                    }
                    (LevelSource::Line(line), is_high)
                }
            };
            polled.push((source, button(Debouncer::of_polls(is_high))));
        }
        let mut knobs = Vec::new();
        for knob in &config.knobs {
            let Some(lines) = &lines else { break };
            let [a, b] =
                knob.lines.map(|id| take_knob_line(&lines.get(id), &knob.name, &mut advice));
            knobs.push(WatchedKnob::new(knob, [a?, b?])?);
        }
        advice.iter().for_each(console::hint);
        let next_poll = (!polled.is_empty() || lines.is_none()).then(Uptime::now);
        Ok(Self {
            panel,
            watched,
            polled,
            knobs,
            mask,
            next_poll,
            has_poll_failed: false,
            has_lost_lines: false,
        })
    }

    /// Returns the file descriptors that become readable when a GPIO line has an edge.
    pub fn files(&self) -> Vec<BorrowedFd<'_>> {
        let mut files: Vec<_> =
            self.knobs.iter().flat_map(|knob| &knob.lines).map(|line| line.file()).collect();
        for (line, _) in &self.watched {
            if let InputLine::Watched(edges) = &line.input {
                files.push(edges.file());
            }
        }
        files
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest(self.watched.iter().map(|(_, button)| button.next_check).chain([self.next_poll]))
    }

    /// Returns a line for each press and click since the last call, and whether every button could
    /// be read. A repeat that is due is skipped unless `may_repeat`.
    pub fn read(&mut self, may_repeat: bool) -> (Vec<String>, Result<()>) {
        let mut lines = Vec::new();
        let mut outcome = self.take_edges(&mut lines, may_repeat);
        self.has_lost_lines |= outcome.is_err();
        // An early poll could take a bounce for a release, so it is made only to report a failure.
        if self.has_poll_failed || self.next_poll.is_some_and(|due| Uptime::now() >= due) {
            let polled = self.poll(&mut lines, may_repeat);
            self.has_poll_failed = polled.is_err();
            outcome = outcome.and(polled);
        }
        (lines, outcome)
    }

    fn take_edges(&mut self, lines: &mut Vec<String>, may_repeat: bool) -> Result<()> {
        let (mut found, mut checked) = (Vec::new(), Vec::new());
        for (line, button) in &mut self.watched {
            // The level is read first, and is out of date if any edge is then found.
            let now = Uptime::now();
            let is_due = button.next_check.is_some_and(|due| now >= due);
            let mut level = if is_due { Some(line.is_high()?) } else { None };
            while let Some(edge) = line.take_edge()? {
                found.extend(button.follow(edge, Uptime::now()).map(|line| (edge.time, line)));
                level = None;
            }
            if let Some(is_high) = level {
                checked.extend(button.check(is_high, now, may_repeat));
            }
        }
        for knob in &mut self.knobs {
            knob.read(&mut found)?;
        }
        found.sort_by_key(|&(time, _)| time);
        lines.extend(found.into_iter().map(|(_, line)| line).chain(checked));
        Ok(())
    }

    fn poll(&mut self, lines: &mut Vec<String>, may_repeat: bool) -> Result<()> {
        let panel = &mut self.panel;
        let mut held = None;
        if let Link::Sim(simulator) = &mut panel.link {
            match simulator.move_finger(&panel.config) {
                Some(Finger::Holds(index)) => held = Some(index),
                Some(Finger::Turns(knob, clicks)) => {
                    let direction = if clicks < 0 { Direction::Left } else { Direction::Right };
                    lines.extend(
                        (0..clicks.unsigned_abs()).map(|_| knob::line(&knob.name, direction)),
                    );
                }
                None => {}
            }
        }
        let levels = if self.mask == 0 { Ok(0) } else { panel.read_bits(self.mask) };
        let now = Uptime::now();
        // This interval is longer than a bounce, and shorter than the quickest press by a person.
        self.next_poll = Some(now + SETTLING_TIME);

        for (index, (source, button)) in self.polled.iter_mut().enumerate() {
            let is_high = match (source, &levels) {
                (LevelSource::Line(line), _) => {
                    line.is_high().inspect_err(|_| self.has_lost_lines = true)?
                }
                (LevelSource::SimulatedLine, _) => held != Some(index),
                (LevelSource::Bit(bit), Ok(levels)) => levels & bit.mask() != 0,
                (LevelSource::Bit(_), Err(_)) => {
                    button.lose_track();
                    continue;
                }
            };
            lines.extend(button.check(is_high, now, may_repeat));
        }
        levels.map(drop)
    }
}

impl Drop for Buttons {
    fn drop(&mut self) {
        if self.mask != 0 {
            let _ = self.panel.peek(|port| port.park());
        }
    }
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
