//! The transport for the AIP31068, a "native" controller: one that has its own I2C interface and
//! needs no expander. It has no busy flag, and an I2C read can make it hang until its power is cut.

use std::{mem, time::Duration};

use anyhow::Result;

use super::i2c::{BYTE_TIME, Device};
use crate::hardware::hd44780::{
    Controller, Handshake, Origin, Profile, Register, TraceEntry, Transfer, Transport, Width,
};

// Each byte for the controller is preceded by one of these control bytes, which select the
// register.
const INSTRUCTION: u8 = 0x80;
const DATA: u8 = 0x40;

/// The length of one message on the wire: the I2C address, the control byte, and the byte for the
/// controller.
const BYTES_IN_MESSAGE: u32 = 3;
/// Extra time that is added to every wait longer than this margin. Some USB-to-I2C bridges return
/// from a write before the message is on the wire. Only a read would wait for the message to be
/// sent, and this controller must not be read.
const BRIDGE_MARGIN: Duration = Duration::from_millis(1);

/// The [`Transport`] for an AIP31068. Each byte is sent in its own I2C message, because at 400 kHz
/// the bytes of one message arrive faster than the controller can execute them.
pub struct Native<'a> {
    device: Device<'a>,
    profile: Profile,
    ready_at: Duration,
    trace: Vec<TraceEntry>,
}

impl<'a> Native<'a> {
    /// Opens the transport. Fails if no chip acknowledges the device's address.
    pub fn open(mut device: Device<'a>, profile: Profile) -> Result<Self> {
        // Probe with a control byte alone, which has no effect on the controller.
        device.write(&[], &[DATA])?;
        Ok(Self { ready_at: device.now(), device, profile, trace: Vec::new() })
    }

    /// Sends `transfer`, which keeps the controller busy for `time`.
    fn write(&mut self, transfer: Transfer, time: Duration) -> Result<()> {
        // The controller acts on the byte only at the end of the message, so the message may start
        // early by the time that it takes to send.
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
        // I2C carries whole bytes, so the controller is always on a byte boundary. The handshake is
        // needed only if the controller may not have been initialised.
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
        self.write(transfer, self.profile.execution(transfer))
    }

    fn finish(&mut self) -> Result<()> {
        self.device.wait_until(self.ready_at);
        Ok(())
    }

    fn take_trace(&mut self) -> Vec<TraceEntry> {
        mem::take(&mut self.trace)
    }
}
