//! [`Driver`] sends and reads whole bytes (transfers) over a [`Bus`], which only makes single
//! pulses on the enable pin E. The driver splits bytes into nibbles for a 4-bit bus, waits for each
//! byte to be executed, and synchronises the controller at the start.

use std::{mem, time::Duration};

use anyhow::{Result, ensure};

use super::{
    Address, Bus, Controller, Handshake, Instruction, Origin, Profile, Register, Sample, Timing,
    TraceEntry, Transfer, Transport, Wait, Width,
};

const BUSY_FLAG: u8 = 0x80;
/// How long to poll the busy flag before giving up. This is five times the duration of the longest
/// instruction at the slowest oscillator speed that can be configured.
const POLL_TIMEOUT: Duration = Duration::from_millis(300);

/// The result of reading the instruction register: the busy flag and the address counter.
#[derive(Clone, Copy, Debug)]
pub struct Status {
    pub busy: bool,
    pub counter: u8,
    /// The time from the end of the last write to the start of this read.
    pub since_write: Duration,
}

impl Status {
    pub fn is_ready_at(self, address: Address) -> bool {
        !self.busy && self.counter == address.counter()
    }
}

/// The [`Transport`] that works through a [`Bus`]. It is the only transport that can read a panel.
pub struct Driver<'bus> {
    bus: Box<dyn Bus + 'bus>,
    profile: Profile,
    /// For each controller, whether its busy flag must be polled until clear before the next
    /// transfer.
    unconfirmed: [bool; 2],
    trace: Vec<TraceEntry>,
}

impl Transport for Driver<'_> {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn was_disturbed(&self) -> bool {
        self.bus.was_disturbed()
    }

    fn resynchronise(&mut self, origin: Origin) -> Result<()> {
        // The busy flag cannot be read until the controller is synchronised. A panel that is
        // normally polled therefore gets timed waits here, long enough for a slow controller.
        let mut profile = self.profile;
        if profile.timing.wait == Wait::BusyFlag {
            profile.timing = profile.timing.cautious();
        }
        let width = self.bus.width();
        let Handshake { before, pulses } = Handshake::new(profile, width, origin);

        self.unconfirmed = [false; 2];
        let controllers = self.profile.geometry.controllers();
        for &controller in controllers {
            self.bus.delay(controller, before);
        }
        for (bits, delay) in pulses {
            for &controller in controllers {
                let byte = bits & width.mask();
                self.bus.write(controller, Register::Instruction, byte)?;
                self.bus.delay(controller, delay);
                self.note(controller, false, Transfer { register: Register::Instruction, byte });
            }
        }
        self.set_function(width)
    }

    fn send(&mut self, to: Controller, transfer: Transfer) -> Result<()> {
        self.write(to, transfer)?;
        self.allow_for(to, transfer);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        let ready = Controller::BOTH.into_iter().try_for_each(|each| self.confirm_ready(each));
        self.bus.finish().and(ready)
    }

    fn take_trace(&mut self) -> Vec<TraceEntry> {
        mem::take(&mut self.trace)
    }
}

impl<'bus> Driver<'bus> {
    pub fn new(bus: impl Bus + 'bus, profile: Profile) -> Self {
        Self { bus: Box::new(bus), profile, unconfirmed: [false; 2], trace: Vec::new() }
    }

    /// Returns the underlying bus, for callers that need single pulses or their own delays. The
    /// diagnosis of a broken wire, for example, cannot rely on whole bytes arriving intact.
    pub fn bus(&mut self) -> &mut dyn Bus {
        self.bus.as_mut()
    }

    /// Changes the waits that follow each transfer from now on.
    pub fn set_timing(&mut self, timing: Timing) {
        self.profile.timing = timing;
    }

    pub fn read_ram(&mut self, from: Controller, start: Address, count: usize) -> Result<Vec<u8>> {
        self.instruct(from, Instruction::SetAddress(start))?;
        let mut bytes = Vec::new();
        for _ in 0..count {
            self.confirm_ready(from)?;
            let byte = self.read(from, Register::Data)?.bits;
            self.allow_for(from, Transfer::data(byte));
            bytes.push(byte);
        }
        Ok(bytes)
    }

    pub fn write_ram(&mut self, to: Controller, start: Address, bytes: &[u8]) -> Result<()> {
        self.instruct(to, Instruction::SetAddress(start))?;
        for &byte in bytes {
            self.send(to, Transfer::data(byte))?;
        }
        Ok(())
    }

    pub fn status(&mut self, of: Controller) -> Result<Status> {
        let Sample { bits, since_write } = self.read(of, Register::Instruction)?;
        Ok(Status { busy: bits & BUSY_FLAG != 0, counter: bits & !BUSY_FLAG, since_write })
    }

    /// Sends `transfer`, waits at least `delay`, and reads the status once. It then polls until the
    /// controller is ready, and returns the status from that first read.
    pub fn probe(&mut self, to: Controller, transfer: Transfer, delay: Duration) -> Result<Status> {
        self.write(to, transfer)?;
        self.bus.delay(to, delay);
        let status = self.status(to)?;
        self.unconfirmed[to.index()] = true;
        self.confirm_ready(to)?;
        Ok(status)
    }

    fn write(&mut self, to: Controller, transfer: Transfer) -> Result<()> {
        self.confirm_ready(to)?;
        let Transfer { register, byte } = transfer;
        self.bus.write(to, register, byte & self.bus.width().mask())?;
        if self.bus.width() == Width::Four {
            self.bus.write(to, register, byte << 4)?;
        }
        self.note(to, false, transfer);
        Ok(())
    }

    fn read(&mut self, from: Controller, register: Register) -> Result<Sample> {
        let mut sample = self.bus.read(from, register)?;
        if self.bus.width() == Width::Four {
            sample.bits = sample.bits & 0xF0 | self.bus.read(from, register)?.bits >> 4;
        }
        self.note(from, true, Transfer { register, byte: sample.bits });
        Ok(sample)
    }

    /// Makes the next transfer to `controller` wait until `transfer` has been executed, either by a
    /// timed delay or by polling the busy flag.
    fn allow_for(&mut self, controller: Controller, transfer: Transfer) {
        let polls = self.profile.timing.wait == Wait::BusyFlag;
        self.unconfirmed[controller.index()] = polls;
        self.bus.delay(
            controller,
            if polls { Timing::BEFORE_POLL } else { self.profile.execution(transfer) },
        );
    }

    /// Polls the busy flag until it clears, if `controller` is marked in `unconfirmed`.
    fn confirm_ready(&mut self, controller: Controller) -> Result<()> {
        if !mem::take(&mut self.unconfirmed[controller.index()]) {
            return Ok(());
        }
        let deadline = self.bus.now() + POLL_TIMEOUT;
        loop {
            // Check the deadline before the read. If the process is descheduled past the deadline,
            // it then still reads the flag once more instead of reporting a false time-out.
            let is_last_try = self.bus.now() > deadline;
            if !self.status(controller)?.busy {
                self.bus.delay(controller, self.profile.timing.cautious().after_busy());
                return Ok(());
            }
            ensure!(
                !is_last_try,
                "the busy flag did not clear within {POLL_TIMEOUT:?}; run `lcd busy` to find the \
                 wire at fault, or take wait = \"busy\" out of the config"
            );
            self.bus.delay(controller, Timing::BEFORE_POLL);
        }
    }

    fn note(&mut self, controller: Controller, is_read: bool, transfer: Transfer) {
        self.trace.push(TraceEntry { time: self.bus.now(), controller, is_read, transfer });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::hd44780::{Geometry, MODELS, Model, Size};

    /// A bus that logs each pulse as a pair: the delay before it in microseconds, and its bits.
    struct Recorder {
        width: Width,
        delay: Duration,
        pulses: Vec<(u128, u8)>,
    }

    impl Bus for &mut Recorder {
        fn width(&self) -> Width {
            self.width
        }
        fn was_disturbed(&self) -> bool {
            false
        }
        fn write(&mut self, _: Controller, _: Register, bits: u8) -> Result<()> {
            self.pulses.push((mem::take(&mut self.delay).as_micros(), bits));
            Ok(())
        }
        fn read(&mut self, _: Controller, _: Register) -> Result<Sample> {
            panic!("a timed driver must not read")
        }
        fn read_idle(&mut self) -> Result<u8> {
            panic!("a timed driver must not read")
        }
        fn delay(&mut self, _: Controller, time: Duration) {
            self.delay = time;
        }
        fn finish(&mut self) -> Result<()> {
            Ok(())
        }
        fn now(&self) -> Duration {
            Duration::ZERO
        }
    }

    fn initialisation(model: &'static Model, width: Width) -> Vec<(u128, u8)> {
        let mut bus = Recorder { width, delay: Duration::ZERO, pulses: Vec::new() };
        let geometry = Geometry::plain(Size::TWENTY_BY_FOUR);
        Driver::new(&mut bus, Profile::new(model, geometry)).initialise().unwrap();
        bus.pulses
    }

    #[test]
    #[rustfmt::skip]
    fn a_4_bit_bus_is_initialised_as_in_the_datasheet() {
        assert_eq!(initialisation(&MODELS[0], Width::Four), [
            (40_000, 0x30), (4100, 0x30), (100, 0x30), (55, 0x20),
            (55, 0x20), (0, 0x80),   // function set
            (55, 0x00), (0, 0x80),   // display off
            (55, 0x00), (0, 0x10),   // clear
            (3000, 0x00), (0, 0x60), // entry mode
        ]);
    }

    #[test]
    #[rustfmt::skip]
    fn an_8_bit_bus_is_initialised_as_in_the_datasheet() {
        assert_eq!(initialisation(&MODELS[0], Width::Eight), [
            (40_000, 0x38), (4100, 0x38), (100, 0x38),
            (55, 0x38), (55, 0x08), (55, 0x01), (3000, 0x06),
        ]);
    }

    #[test]
    #[rustfmt::skip]
    fn a_ws0010_gets_its_own_start_up() {
        assert_eq!(initialisation(&MODELS[1], Width::Four), [
            (500_000, 0x00), (55, 0x00), (55, 0x00), (55, 0x00), (55, 0x00), (55, 0x20),
            (3000, 0x20), (0, 0x80), // function set
            (55, 0x10), (0, 0x70),   // text mode, power on
            (55, 0x00), (0, 0x80),   // display off
            (55, 0x00), (0, 0x10),   // clear
            (6200, 0x00), (0, 0x60), // entry mode
        ]);
    }
}
