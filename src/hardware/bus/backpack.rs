//! A [`Bus`] that drives the panel through a backpack: an I2C expander wired to the panel's pins.
//!
//! The expander updates its outputs as each byte of an I2C message arrives. One such update is
//! called a step here, and its levels are a `u16` in which bit N is the expander's pin N. Steps are
//! queued and then sent as a run of messages. The time that a step takes on the wire provides the
//! timing: a pulse on the enable pin E is a step with E high and a step with E low, and a short
//! wait is filled with steps that change nothing.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::{
    Pinout, READS_FORBIDDEN,
    i2c::{BYTE_TIME, Bit, Expander, Port},
};
use crate::hardware::hd44780::{Bus, Controller, Pin, Register, Sample, Width};

/// The longest wait that is filled with idle steps. For a longer one, the process sleeps between
/// two messages instead.
const LONGEST_PADDING: Duration = Duration::from_micros(150);

/// An expander, and how a panel is wired to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Backpack {
    pub expander: Expander,
    pub pinout: Pinout<Bit>,
    pub may_read: bool,
}

impl Backpack {
    /// Returns the mask of the expander bit that is wired to `pin`, or 0 if `pin` is not wired.
    pub fn mask(&self, pin: Pin) -> u16 {
        self.pinout.get(pin).map_or(0, |bit| bit.mask())
    }

    /// Converts `bits`, a byte for the panel's D7 to D0, to the levels of the expander's pins.
    pub fn spread(&self, bits: u8) -> u16 {
        let mut levels = 0;
        for pin in Pin::DATA {
            if bits & pin.data_bit() != 0 {
                levels |= self.mask(pin);
            }
        }
        levels
    }

    /// Converts the `levels` of the expander's pins to the byte on the panel's D7 to D0.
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

/// A [`Bus`] that turns each pulse on E into steps for an expander.
pub struct BackpackBus<'a> {
    port: Port<'a>,
    wiring: &'a Backpack,
    /// The levels that are the same in every step: those of the backlight's pins, and those of
    /// expander pins that `lcd` does not use.
    steady: u16,
    /// The levels as they will be once the queue has been sent.
    latest: u16,
    /// The levels of each step that has not been sent yet.
    queue: Vec<u16>,
    /// The least time that a step takes on the wire.
    step: Duration,
    /// How many steps each phase of a pulse lasts.
    stretch: usize,
    /// For each controller, how much of its delay will remain after the last queued step.
    owed: [Duration; 2],
    /// When the queue was last sent, plus any time slept since. The delays in `owed` count from
    /// here.
    sent_at: Duration,
    /// When the last write to the panel was sent, or `None` while its end is still in the queue.
    wrote_at: Option<Duration>,
    disturbed: bool,
}

impl<'a> BackpackBus<'a> {
    /// Takes control of the expander, whatever state it is in, and drives the panel's pins low.
    ///
    /// `pulse` is the minimum length of each phase of a pulse. `backlight` lists the expander bits
    /// that switch the backlight, each with its level (true is high).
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
        // The first step lowers only E, because RS and R/W must stay stable until after E has
        // fallen.
        let first = (found.levels.unwrap_or(u16::MAX) & signals & !enables) | steady;
        // Set the levels before making the pins outputs, or the backlight would flash.
        port.write(&[first, steady])?;
        port.set_inputs(0)?;

        let step = BYTE_TIME * wiring.expander.width().into();
        let now = port.device.now();
        let mut bus = Self {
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
        };
        if found.levels == Some(0) {
            bus.ensure_heard()?;
        }
        Ok(bus)
    }

    /// Fails if SDA is held low, because the panel then misses every write without an error.
    fn ensure_heard(&mut self) -> Result<()> {
        if self.port.reads_only_zeros()? {
            // The panel ignores RS and the data lines while E is low.
            let raised = self.wiring.mask(Pin::Rs) | self.wiring.spread(0xFF);
            self.port.write(&[self.latest | raised])?;
            ensure!(!self.port.reads_only_zeros()?, self.port.stuck());
            self.port.write(&[self.latest])?;
        }
        Ok(())
    }

    fn push(&mut self, levels: u16) {
        for _ in 0..self.stretch {
            self.queue.push(levels);
            self.pay(self.step);
        }
        self.latest = levels;
    }

    /// Subtracts `time`, which has been or will be spent, from the remaining delay of each
    /// controller.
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

    /// Sends the queue and waits until its bytes are really on the wire, since an adapter may
    /// buffer them. A long delay can then be measured from that moment.
    fn drain(&mut self) -> Result<()> {
        self.send()?;
        self.port.drain()?;
        self.sent_at = self.port.device.now();
        Ok(())
    }

    /// Sends the queue, and sleeps for the rest of the delay that `controller` needs.
    fn sleep_off(&mut self, controller: Controller) -> Result<()> {
        self.send()?;
        let owed = self.owed[controller.index()];
        self.sent_at += owed;
        self.port.device.wait_until(self.sent_at);
        self.pay(owed);
        Ok(())
    }

    /// Prepares for a write of `data`, or for a read if `data` is `None`, and returns the levels to
    /// use, with E low. If RS or R/W must change, this queues a step that changes them before E
    /// rises. On an MCP expander it also switches the direction of the data pins.
    fn present(&mut self, register: Register, data: Option<u8>) -> Result<u16> {
        ensure!(data.is_some() || self.wiring.may_read, READS_FORBIDDEN);
        let rs = self.wiring.mask(Pin::Rs);
        let rw = self.wiring.mask(Pin::Rw);
        let data_lines = self.wiring.spread(0xFF);
        let mut levels = match data {
            Some(bits) => self.steady | self.wiring.spread(bits),
            // Set the data pins high, because a PCF8574 can use a pin as an input only while it
            // outputs a high level there.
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
        // Fill the remaining delay with idle steps. The controller latches a write when E falls, so
        // the two steps of the pulse itself count towards the delay.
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
        self.ensure_heard()?;
        self.port.park()
    }

    /// Returns the current time plus the time that the queued steps will take to send.
    fn now(&self) -> Duration {
        self.port.device.now() + self.step * self.queue.len() as u32
    }
}
