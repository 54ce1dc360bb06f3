//! A PCF8574 or an MCP23008 between an I2C bus and the simulated panel.

use std::{io, time::Duration};

use nix::errno::Errno;
use serde::{Deserialize, Serialize};

use super::{Board, board::Host};
use crate::{
    bus::{
        Clock,
        backpack::Backpack,
        i2c::{Call, Expander, Wire},
    },
    hd44780::Pin,
};

// The MCP23008's registers, by address.
const IODIR: usize = 0x00;
const IOCON: usize = 0x05;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
const SEQOP: u8 = 0x20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExpanderState {
    pcf8574: u8,
    mcp23008: [u8; 11],
}

impl Default for ExpanderState {
    /// At power-up a PCF8574 has every pin high, and an MCP23008 has every pin an input.
    fn default() -> Self {
        Self { pcf8574: 0xFF, mcp23008: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0] }
    }
}

pub struct ExpanderWire<'a> {
    board: &'a mut Board,
    wiring: &'a Backpack,
    /// Every byte on the wire, addresses included.
    pub bytes_sent: usize,
    pub messages: usize,
}

impl<'a> ExpanderWire<'a> {
    pub fn new(board: &'a mut Board, wiring: &'a Backpack) -> Self {
        let wire = Self { board, wiring, bytes_sent: 0, messages: 0 };
        wire.board.stray(wire.host());
        wire
    }

    /// The levels that the expander drives, and the pins that it leaves to others.
    pub fn pins(&self) -> (u8, u8) {
        let state = &self.board.hardware.expander;
        match self.wiring.expander {
            // Its high is only a weak pull-up.
            Expander::Pcf8574 => (state.pcf8574, state.pcf8574),
            Expander::Mcp23008 => {
                (state.mcp23008[OLAT] & !state.mcp23008[IODIR], state.mcp23008[IODIR])
            }
        }
    }

    fn host(&self) -> Host {
        let (levels, inputs) = self.pins();
        let high = |pin| levels & self.wiring.mask(pin) != 0;
        Host {
            e: [high(Pin::E), high(Pin::E2)],
            rs: high(Pin::Rs),
            rw: high(Pin::Rw),
            data: self.wiring.gather(levels),
            driven: self.wiring.gather(!inputs),
        }
    }

    fn sense(&mut self) -> u8 {
        let (levels, inputs) = self.pins();
        let listening = inputs & self.wiring.spread(0xFF);
        levels & !listening | self.wiring.spread(self.board.sense()) & listening
    }

    /// A byte and its acknowledgement take nine clocks.
    fn clock_byte(&mut self) {
        self.bytes_sent += 1;
        self.wait_until(self.now() + Duration::from_millis(9) / self.board.conditions.i2c_khz);
    }

    fn start_message(&mut self) {
        self.messages += 1;
        self.clock_byte();
    }

    /// Stores one byte in the expander and lets the panel see the result.
    fn latch(&mut self, store: impl FnOnce(&mut ExpanderState)) -> io::Result<()> {
        self.clock_byte();
        let before = self.board.hardware.expander.clone();
        store(&mut self.board.hardware.expander);
        let after = self.host();
        self.board.change(|host| *host = after).map_err(|cut| {
            self.board.hardware.expander = before;
            io::Error::other(cut)
        })
    }
}

impl Clock for ExpanderWire<'_> {
    fn now(&self) -> Duration {
        self.board.now()
    }

    fn wait_until(&mut self, deadline: Duration) {
        self.board.wait_until(deadline);
    }
}

impl Wire for ExpanderWire<'_> {
    fn write(&mut self, call: Call, bytes: &[u8]) -> io::Result<()> {
        let longest = match call {
            Call::Plain | Call::SmbusBlock if self.board.conditions.smbus_only => {
                return Err(Errno::EOPNOTSUPP.into());
            }
            Call::Plain => 8192,
            Call::SmbusBlock => 33,
            Call::SmbusByte => 2,
        };
        if bytes.len() > longest.min(self.board.conditions.i2c_max) {
            return Err(Errno::EINVAL.into());
        }
        self.start_message();
        match (self.wiring.expander, bytes) {
            (Expander::Mcp23008, [register, values @ ..]) => {
                self.clock_byte();
                let mut register = usize::from(*register) % 11;
                for &value in values {
                    let target = if register == GPIO { OLAT } else { register };
                    self.latch(|state| state.mcp23008[target] = value)?;
                    if self.board.hardware.expander.mcp23008[IOCON] & SEQOP == 0 {
                        register = (register + 1) % 11;
                    }
                }
                Ok(())
            }
            _ => bytes.iter().try_for_each(|&byte| self.latch(|state| state.pcf8574 = byte)),
        }
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        if let Some(register) = register {
            self.write(Call::SmbusByte, &[register])?;
        }
        self.start_message();
        self.clock_byte();
        Ok(match register.map(usize::from) {
            None | Some(GPIO) => self.sense(),
            Some(register) => self.board.hardware.expander.mcp23008[register % 11],
        })
    }
}
