//! A bus behind an 8-bit I2C expander.
//!
//! The expander latches each byte of a message as it arrives, so a frame is queued as a run of
//! messages and the bytes themselves are the clock.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::{
    Pinout, READS_FORBIDDEN,
    i2c::{Expander, Port},
};
use crate::hd44780::{Bus, Controller, Pin, Register, Sample, Width};

/// Nine clocks at 400 kHz. The real speed is unknown, and a slower bus only adds margin.
const BYTE_TIME: Duration = Duration::from_nanos(22_500);
/// A longer wait is slept between two messages instead of being filled with idle bytes.
const LONGEST_PADDING: Duration = Duration::from_micros(150);

/// The number of an expander's pin, 0 to 7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit(u8);

impl Bit {
    pub fn new(number: u32) -> Option<Self> {
        u8::try_from(number).ok().filter(|&number| number < 8).map(Self)
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn mask(self) -> u8 {
        1 << self.0
    }
}

/// An expander, and how a panel is wired to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Backpack {
    pub expander: Expander,
    pub pinout: Pinout<Bit>,
    pub may_read: bool,
}

impl Backpack {
    /// The expander's bit for `pin`; 0 where it is not wired.
    pub fn mask(&self, pin: Pin) -> u8 {
        self.pinout.get(pin).map_or(0, |bit| bit.mask())
    }

    /// The port bits that put `bits` on the data lines.
    pub fn spread(&self, bits: u8) -> u8 {
        let high = Pin::DATA.into_iter().filter(|pin| bits & pin.data_bit() != 0);
        high.fold(0, |port, pin| port | self.mask(pin))
    }

    /// The data lines' levels in a port byte.
    pub fn gather(&self, port: u8) -> u8 {
        let high = Pin::DATA.into_iter().filter(|&pin| port & self.mask(pin) != 0);
        high.fold(0, |bits, pin| bits | pin.data_bit())
    }
}

/// Pulses on E, as bytes for an expander.
pub struct BackpackBus<'a> {
    port: Port<'a>,
    wiring: &'a Backpack,
    /// The bits that no transfer changes: the backlight's, and those of pins that are not ours.
    steady: u8,
    /// The port as it will be once the queue has been sent.
    latest: u8,
    queue: Vec<u8>,
    /// How many bytes each step of a pulse lasts.
    stretch: usize,
    /// The rest that each controller still needs after the last queued byte.
    owed: [Duration; 2],
    sent_at: Duration,
    /// `None` while the end of the last write is still in the queue.
    wrote_at: Option<Duration>,
    disturbed: bool,
}

impl<'a> BackpackBus<'a> {
    /// Takes the expander over as it is found. `backlight` is the level for each of its bits.
    pub fn open(
        mut port: Port<'a>,
        wiring: &'a Backpack,
        pulse: Duration,
        backlight: &[(Bit, bool)],
    ) -> Result<Self> {
        let signals = wiring.pinout.iter().fold(0, |mask, (_, bit)| mask | bit.mask());
        let lamps = backlight.iter().fold(0, |mask, (bit, _)| mask | bit.mask());
        let lit = backlight.iter().filter(|(_, high)| *high).fold(0, |m, (bit, _)| m | bit.mask());
        let enables = wiring.mask(Pin::E) | wiring.mask(Pin::E2);

        let found = port.attach(signals | lamps)?;
        let steady = found.foreign | lit;
        let disturbed =
            found.levels.is_some_and(|levels| levels & enables != 0) || found.was_floating;
        // E falls alone, since RS and R/W must outlast it.
        let first = (found.levels.unwrap_or(0xFF) & signals & !enables) | steady;
        port.write(&[first, steady])?;
        port.set_inputs(0)?;

        let now = port.now();
        Ok(Self {
            port,
            wiring,
            steady,
            latest: steady,
            queue: Vec::new(),
            stretch: pulse.div_duration_f64(BYTE_TIME).ceil().max(1.0) as usize,
            owed: [Duration::ZERO; 2],
            sent_at: now,
            wrote_at: Some(now),
            disturbed,
        })
    }

    fn push(&mut self, port: u8) {
        for _ in 0..self.stretch {
            self.queue.push(port);
            self.pay(BYTE_TIME);
        }
        self.latest = port;
    }

    fn pay(&mut self, time: Duration) {
        self.owed = self.owed.map(|owed| owed.saturating_sub(time));
    }

    fn send(&mut self) -> Result<()> {
        if !self.queue.is_empty() {
            self.port.write(&self.queue)?;
            self.queue.clear();
            self.sent_at = self.port.now();
            self.wrote_at.get_or_insert(self.sent_at);
        }
        Ok(())
    }

    /// Sends the queue and sees it onto the wire, so that a long wait counts from there.
    fn drain(&mut self) -> Result<()> {
        self.send()?;
        self.port.drain()?;
        self.sent_at = self.port.now();
        Ok(())
    }

    /// Sends the queue and sleeps until `controller` is owed nothing.
    fn sleep_off(&mut self, controller: Controller) -> Result<()> {
        self.send()?;
        let owed = self.owed[controller.index()];
        self.sent_at += owed;
        self.port.wait_until(self.sent_at);
        self.pay(owed);
        Ok(())
    }

    /// The port for a write of `data`, or for a read; with RS and R/W set ahead of E.
    fn present(&mut self, register: Register, data: Option<u8>) -> Result<u8> {
        ensure!(data.is_some() || self.wiring.may_read, READS_FORBIDDEN);
        let (rs, rw) = (self.wiring.mask(Pin::Rs), self.wiring.mask(Pin::Rw));
        let select = if register == Register::Data { rs } else { 0 };
        // A PCF8574 can read only the pins that it holds high.
        let rest = data.map_or(rw | self.wiring.spread(0xFF), |bits| self.wiring.spread(bits));
        let port = self.steady | select | rest;

        let changes = port ^ self.latest;
        let turns = changes & rw != 0 && self.wiring.expander.has_directions();
        if turns && data.is_none() {
            self.send()?;
            self.port.set_inputs(self.wiring.spread(0xFF))?;
        }
        if changes & (rs | rw) != 0 {
            self.push(port);
        }
        if turns && data.is_some() {
            self.send()?;
            self.port.set_inputs(0)?;
        }
        Ok(port)
    }

    fn sample(&mut self) -> Result<u8> {
        self.send()?;
        Ok(self.wiring.gather(self.port.read()?))
    }
}

impl Bus for BackpackBus<'_> {
    fn width(&self) -> Width {
        Width::Four
    }

    fn was_disturbed(&self) -> bool {
        self.disturbed
    }

    fn write(&mut self, to: Controller, register: Register, bits: u8) -> Result<()> {
        if self.owed[to.index()] > LONGEST_PADDING {
            self.drain()?;
            self.sleep_off(to)?;
        }
        let port = self.present(register, Some(bits))?;
        // The controller takes a write when E falls, which is two bytes away.
        while self.owed[to.index()] > BYTE_TIME * 2 {
            self.push(port);
        }
        self.push(port | self.wiring.mask(Pin::enable(to)));
        self.push(port);
        self.wrote_at = None;
        Ok(())
    }

    fn read(&mut self, from: Controller, register: Register) -> Result<Sample> {
        if !self.owed[from.index()].is_zero() {
            self.sleep_off(from)?;
        }
        let port = self.present(register, None)?;
        self.push(port | self.wiring.mask(Pin::enable(from)));
        let bits = self.sample()?;
        let since_write = self.sent_at.saturating_sub(self.wrote_at.unwrap_or(self.sent_at));
        self.push(port);
        Ok(Sample { bits, since_write })
    }

    fn read_idle(&mut self) -> Result<u8> {
        self.present(Register::Instruction, None)?;
        self.sample()
    }

    fn delay(&mut self, controller: Controller, time: Duration) {
        self.owed[controller.index()] = time;
    }

    fn finish(&mut self) -> Result<()> {
        if self.latest & self.wiring.mask(Pin::Rw) != 0 {
            self.present(Register::Instruction, Some(0))?;
        }
        for controller in Controller::BOTH {
            if self.owed[controller.index()] > LONGEST_PADDING {
                self.drain()?;
            }
            self.sleep_off(controller)?;
        }
        Ok(())
    }

    /// Counts the queue as if it were being sent.
    fn now(&self) -> Duration {
        self.port.now() + BYTE_TIME * self.queue.len() as u32
    }
}
