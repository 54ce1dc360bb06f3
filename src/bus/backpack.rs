//! A bus behind an I2C expander.
//!
//! The expander latches each byte of a message as it arrives, so a frame is queued as a run of
//! messages and the bytes themselves are the clock.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::{
    Pinout, READS_FORBIDDEN,
    i2c::{BYTE_TIME, Bit, Expander, Port},
};
use crate::hd44780::{Bus, Controller, Pin, Register, Sample, Width};

/// A longer wait is slept between two messages instead of being filled with idle steps.
const LONGEST_PADDING: Duration = Duration::from_micros(150);

/// An expander, and how a panel is wired to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Backpack {
    pub expander: Expander,
    pub pinout: Pinout<Bit>,
    pub may_read: bool,
}

impl Backpack {
    /// The expander's bit for `pin`; 0 where it is not wired.
    pub fn mask(&self, pin: Pin) -> u16 {
        self.pinout.get(pin).map_or(0, |bit| bit.mask())
    }

    /// The expander's levels that put `bits` on the data lines.
    pub fn spread(&self, bits: u8) -> u16 {
        let mut levels = 0;
        for pin in Pin::DATA {
            if bits & pin.data_bit() != 0 {
                levels |= self.mask(pin);
            }
        }
        levels
    }

    /// What the expander's `levels` put on the data lines.
    pub fn gather(&self, levels: u16) -> u8 {
        let mut bits = 0;
        for pin in Pin::DATA {
            if levels & self.mask(pin) != 0 {
                bits |= pin.data_bit();
            }
        }
        bits
    }
}

/// Pulses on E, as bytes for an expander.
pub struct BackpackBus<'a> {
    port: Port<'a>,
    wiring: &'a Backpack,
    /// The bits that no transfer changes: the backlight's, and those of pins that are not ours.
    steady: u16,
    /// The levels as they will be once the queue has been sent.
    latest: u16,
    /// The levels for each step.
    queue: Vec<u16>,
    /// The least time that a step takes on the wire.
    step: Duration,
    /// How many steps each phase of a pulse lasts.
    stretch: usize,
    /// The rest that each controller still needs after the last queued step.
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
        let mut signals = 0;
        for (_, bit) in wiring.pinout.iter() {
            signals |= bit.mask();
        }
        let mut ours = signals;
        let mut steady = 0;
        for &(bit, is_high) in backlight {
            ours |= bit.mask();
            if is_high {
                steady |= bit.mask();
            }
        }
        let enables = wiring.mask(Pin::E) | wiring.mask(Pin::E2);

        let found = port.attach(ours)?;
        steady |= found.foreign;
        let disturbed =
            found.levels.is_some_and(|levels| levels & enables != 0) || found.was_floating;
        // E falls alone, since RS and R/W must outlast it.
        let first = (found.levels.unwrap_or(u16::MAX) & signals & !enables) | steady;
        // The levels go before the directions, or the backlight would flash.
        port.write(&[first, steady])?;
        port.set_inputs(0)?;

        let step = BYTE_TIME * wiring.expander.width().into();
        let now = port.device.now();
        Ok(Self {
            port,
            wiring,
            steady,
            latest: steady,
            queue: Vec::new(),
            step,
            stretch: pulse.div_duration_f64(step).ceil().max(1.0) as usize,
            owed: [Duration::ZERO; 2],
            sent_at: now,
            wrote_at: Some(now),
            disturbed,
        })
    }

    fn push(&mut self, levels: u16) {
        for _ in 0..self.stretch {
            self.queue.push(levels);
            self.pay(self.step);
        }
        self.latest = levels;
    }

    fn pay(&mut self, time: Duration) {
        self.owed = self.owed.map(|owed| owed.saturating_sub(time));
    }

    fn send(&mut self) -> Result<()> {
        if !self.queue.is_empty() {
            self.port.write(&self.queue)?;
            self.queue.clear();
            self.sent_at = self.port.device.now();
            self.wrote_at.get_or_insert(self.sent_at);
        }
        Ok(())
    }

    /// Sends the queue and sees it onto the wire, so that a long wait counts from there.
    fn drain(&mut self) -> Result<()> {
        self.send()?;
        self.port.drain()?;
        self.sent_at = self.port.device.now();
        Ok(())
    }

    /// Sends the queue and sleeps until `controller` is owed nothing.
    fn sleep_off(&mut self, controller: Controller) -> Result<()> {
        self.send()?;
        let owed = self.owed[controller.index()];
        self.sent_at += owed;
        self.port.device.wait_until(self.sent_at);
        self.pay(owed);
        Ok(())
    }

    /// The levels for a write of `data`, or for a read; with RS and R/W set ahead of E.
    fn present(&mut self, register: Register, data: Option<u8>) -> Result<u16> {
        ensure!(data.is_some() || self.wiring.may_read, READS_FORBIDDEN);
        let rs = self.wiring.mask(Pin::Rs);
        let rw = self.wiring.mask(Pin::Rw);
        let data_lines = self.wiring.spread(0xFF);
        let mut levels = match data {
            Some(bits) => self.steady | self.wiring.spread(bits),
            // A PCF8574 can read only the pins that it holds high.
            None => self.steady | rw | data_lines,
        };
        if register == Register::Data {
            levels |= rs;
        }

        let changes = levels ^ self.latest;
        let turns = changes & rw != 0 && self.wiring.expander.is_mcp();
        if turns && data.is_none() {
            self.send()?;
            self.port.set_inputs(data_lines)?;
        }
        if changes & (rs | rw) != 0 {
            self.push(levels);
        }
        if turns && data.is_some() {
            self.send()?;
            self.port.set_inputs(0)?;
        }
        Ok(levels)
    }

    fn sample(&mut self) -> Result<u8> {
        self.send()?;
        Ok(self.wiring.gather(self.port.read(self.wiring.spread(0xFF))?))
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
        let levels = self.present(register, Some(bits))?;
        // The controller takes a write when E falls, which is two steps away.
        while self.owed[to.index()] > self.step * 2 {
            self.push(levels);
        }
        self.push(levels | self.wiring.mask(Pin::enable(to)));
        self.push(levels);
        self.wrote_at = None;
        Ok(())
    }

    fn read(&mut self, from: Controller, register: Register) -> Result<Sample> {
        if !self.owed[from.index()].is_zero() {
            self.sleep_off(from)?;
        }
        let levels = self.present(register, None)?;
        self.push(levels | self.wiring.mask(Pin::enable(from)));
        let bits = self.sample()?;
        let since_write = self.sent_at.saturating_sub(self.wrote_at.unwrap_or(self.sent_at));
        self.push(levels);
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
        self.port.device.now() + self.step * self.queue.len() as u32
    }
}
