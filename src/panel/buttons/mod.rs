//! Reads the push buttons and the knobs beside a panel, for `lcd buttons`.
//!
//! A GPIO line reports its edges through the kernel. A button on an I2C expander, or anything in the
//! simulator, must be polled. The caller waits for [`Buttons::files`] and
//! [`Buttons::next_deadline`], and then calls [`Buttons::read`].

mod button;
mod debounce;
mod decoder;
mod gesture;
mod knob;

use std::{iter, os::fd::BorrowedFd};

use anyhow::{Context, Result, bail};

pub use self::button::Holding;
use self::{button::Button, debounce::SETTLING_TIME, knob::WatchedKnob};
use super::{FoundLines, Link, Panel, connection::Wires, simulator::Finger};
use crate::{
    config::{self, Contact, I2cWiring, Receiver},
    hardware::bus::{
        gpio::{Bias, Edge, Edges, Line, ensure_free},
        i2c::{Bit, Device, Port},
    },
    hardware::hd44780::Direction,
    sys::console,
    sys::uptime::{Uptime, earliest},
};

/// The GPIO consumer name under which `lcd buttons` requests its lines.
pub const LISTENER: &str = "lcd-buttons";

/// Where a button's level comes from.
enum LevelSource {
    Line(Box<dyn Edges>, Bias),
    SimulatedLine,
    Bit(Bit),
}

/// All the buttons and knobs of a config. Their GPIO lines stay requested until this is dropped.
pub struct Buttons {
    panel: Panel,
    all: Vec<(LevelSource, Button)>,
    knobs: Vec<WatchedKnob>,
    /// The expander's bits that have a button on them. It is zero if there are none.
    mask: u16,
    /// When to poll next. `None` if every button reports its own edges.
    next_poll: Option<Uptime>,
    /// Whether a GPIO chip has failed, so that the buttons must be taken again.
    pub has_lost_lines: bool,
}

impl Buttons {
    pub fn take(mut panel: Panel, holding: Holding) -> Result<Self> {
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
        for config::Button { name, contact } in &config.buttons {
            let (source, is_high) = match (*contact, &lines) {
                (Contact::Bit(bit), _) => (LevelSource::Bit(bit), levels & bit.mask() != 0),
                (Contact::Line(..), None) => (LevelSource::SimulatedLine, true),
                (Contact::Line(id, bias), Some(lines)) => {
                    let edges = watch(&lines.get(id), bias, name)?;
                    let is_high = edges.is_high()? == (bias == Bias::PullUp);
                    (LevelSource::Line(edges, bias), is_high)
                }
            };
            all.push((source, Button::new(name.clone(), is_high, holding)));
        }
        let mut knobs = Vec::new();
        for knob in &config.knobs {
            let Some(lines) = &lines else { break };
            let [a, b] = knob.lines.map(|id| watch(&lines.get(id), Bias::PullUp, &knob.name));
            knobs.push(WatchedKnob::new(knob, [a?, b?])?);
        }
        let next_poll = (mask != 0 || lines.is_none()).then(Uptime::now);
        Ok(Self { panel, all, knobs, mask, next_poll, has_lost_lines: false })
    }

    /// Returns the file descriptors that become readable when a GPIO line has an edge.
    pub fn files(&self) -> Vec<BorrowedFd<'_>> {
        let mut files: Vec<_> =
            self.knobs.iter().flat_map(|knob| &knob.lines).map(|line| line.file()).collect();
        for (source, _) in &self.all {
            if let LevelSource::Line(edges, _) = source {
                files.push(edges.file());
            }
        }
        files
    }

    pub fn next_deadline(&self) -> Option<Uptime> {
        earliest(self.all.iter().map(|(_, button)| button.deadline()).chain([self.next_poll]))
    }

    /// Returns a line for each press and click since the last call, and whether every button could
    /// be read. A repeat that is due is skipped unless `may_repeat`.
    pub fn read(&mut self, may_repeat: bool) -> (Vec<String>, Result<()>) {
        let mut lines = Vec::new();
        let now = Uptime::now();
        let mut outcome = self.take_edges(&mut lines).inspect_err(|_| self.has_lost_lines = true);
        if self.next_poll.is_some() {
            outcome = outcome.and(self.poll(&mut lines));
        }
        lines.extend(self.all.iter_mut().filter_map(|(_, button)| button.take(now, may_repeat)));
        (lines, outcome)
    }

    fn take_edges(&mut self, lines: &mut Vec<String>) -> Result<()> {
        let mut found = Vec::new();
        for (source, button) in &mut self.all {
            let LevelSource::Line(edges, bias) = source else { continue };
            while let Some(Edge { is_high, time }) = edges.take()? {
                let edge = Edge { is_high: is_high == (*bias == Bias::PullUp), time };
                found.extend(button.follow(edge, Uptime::now()).map(|line| (time, line)));
            }
        }
        for knob in &mut self.knobs {
            knob.read(&mut found)?;
        }
        found.sort_by_key(|&(time, _)| time);
        lines.extend(found.into_iter().map(|(_, line)| line));
        Ok(())
    }

    fn poll(&mut self, lines: &mut Vec<String>) -> Result<()> {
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

        for (index, (source, button)) in self.all.iter_mut().enumerate() {
            let is_high = match (source, &levels) {
                (LevelSource::Line(..), _) => continue,
                (LevelSource::SimulatedLine, _) => held != Some(index),
                (LevelSource::Bit(bit), Ok(levels)) => levels & bit.mask() != 0,
                (LevelSource::Bit(_), Err(_)) => {
                    button.lose_track();
                    continue;
                }
            };
            lines.extend(button.follow(Edge { is_high, time: now.since(Uptime::BOOT) }, now));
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

fn watch(line: &Line, bias: Bias, name: &str) -> Result<Box<dyn Edges>> {
    ensure_free(iter::once((name, line)))?;
    if let Ok(edges) = line.watch(Some(bias), LISTENER) {
        return Ok(edges);
    }
    // Try again without the bias, which kernels before 5.5 and some chips do not support.
    let edges = line.watch(None, LISTENER)?;
    let (pull, end) = if bias == Bias::PullUp { ("up", "3.3 V") } else { ("down", "ground") };
    console::hint(format_args!("{line} has no pull-{pull}; `{name}` needs 10 kΩ to {end}"));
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
