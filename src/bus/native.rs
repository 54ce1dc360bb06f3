//! A controller that speaks I2C itself: the AIP31068. It has no busy flag, and a read can lock it
//! until power-off.

use std::{mem, ops::RangeInclusive, time::Duration};

use anyhow::Result;

use super::i2c::{BYTE_TIME, Device};
use crate::hd44780::{
    Controller, Handshake, Origin, Profile, Register, TraceEntry, Transfer, Transport, Width,
};

pub const CHIP: &str = "AIP31068";
/// Every board that is known has it at 0x3E.
pub const ADDRESSES: &[RangeInclusive<u8>] = &[0x3C..=0x3F];

// The control byte that goes before each byte for the controller.
const INSTRUCTION: u8 = 0x80;
const DATA: u8 = 0x40;

/// The address, the control byte and the byte itself.
const BYTES_IN_MESSAGE: u32 = 3;
/// Some USB bridges return before a message is on the wire, and only a read would wait for that.
/// A wait that is longer than this gets this much more.
const BRIDGE_MARGIN: Duration = Duration::from_millis(1);

/// The transport to such a controller. Each byte has a message to itself: at 400 kHz, bytes that
/// share one come faster than the controller takes them.
pub struct Native<'a> {
    device: Device<'a>,
    profile: Profile,
    ready_at: Duration,
    trace: Vec<TraceEntry>,
}

impl<'a> Native<'a> {
    /// Fails unless something answers.
    pub fn open(mut device: Device<'a>, profile: Profile) -> Result<Self> {
        // A control byte with nothing after it does nothing.
        device.write(&[], &[DATA])?;
        Ok(Self { ready_at: device.now(), device, profile, trace: Vec::new() })
    }

    /// Sends `transfer`, which keeps the controller busy for `time`.
    fn write(&mut self, transfer: Transfer, time: Duration) -> Result<()> {
        // The controller takes the byte at the end of its message.
        self.device.wait_until(self.ready_at.saturating_sub(BYTE_TIME * BYTES_IN_MESSAGE));
        let control = if transfer.register == Register::Data { DATA } else { INSTRUCTION };
        self.device.write(&[control], &[transfer.byte])?;

        let now = self.device.now();
        self.ready_at = now + time;
        if time > BRIDGE_MARGIN {
            self.ready_at += BRIDGE_MARGIN;
        }
        let controller = Controller::First;
        self.trace.push(TraceEntry { time: now, controller, is_read: false, transfer });
        Ok(())
    }
}

impl Transport for Native<'_> {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn was_disturbed(&self) -> bool {
        false
    }

    fn resynchronise(&mut self, origin: Origin) -> Result<()> {
        // Whole bytes cannot fall out of step, so only a start-up needs the handshake.
        if matches!(origin, Origin::Unknown | Origin::PowerUp) {
            let Handshake { before, pulses } = Handshake::new(self.profile, Width::Eight, origin);
            self.ready_at = self.device.now() + before;
            for (byte, time) in pulses {
                self.write(Transfer { register: Register::Instruction, byte }, time)?;
            }
        }
        self.set_function(Width::Eight)
    }

    fn send(&mut self, _: Controller, transfer: Transfer) -> Result<()> {
        self.write(transfer, self.profile.timing.execution(transfer))
    }

    fn finish(&mut self) -> Result<()> {
        self.device.wait_until(self.ready_at);
        Ok(())
    }

    fn take_trace(&mut self) -> Vec<TraceEntry> {
        mem::take(&mut self.trace)
    }
}
