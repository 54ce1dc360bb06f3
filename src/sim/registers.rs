//! The inside of a controller: its memory, its modes, and what each byte does to them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Behaviour;
use crate::hardware::hd44780::ModelId;

const CELLS: usize = 80;

/// A controller's state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Registers {
    pub model: ModelId,
    /// The display data RAM. All 128 addresses exist here, whatever the line mode. They are stored
    /// in rows of 16, which have no relation to the rows of the display.
    ddram: [[u8; 16]; 8],
    pub cgram: [[u8; 8]; 8],
    counter: u8,
    in_cgram: bool,
    /// The byte that the next data read returns. As on the real controller, a data write does not
    /// update it.
    prefetched: u8,
    pub eight_bit: bool,
    two_lines: bool,
    increments: bool,
    shifts_on_write: bool,
    /// The number of cells by which the display is shifted to the left.
    shift: u8,
    display_on: bool,
    /// Whether the controller can show text. This is false only for a WS0010 that has its internal
    /// supply switched off or is in graphics mode.
    shows_text: bool,
    pub underline: bool,
    pub blink: bool,
}

impl Registers {
    /// Returns the state after the power-on reset. CGRAM is undefined then, so it is filled with an
    /// arbitrary pattern.
    pub fn reset(model: ModelId) -> Self {
        Self {
            model,
            ddram: [[b' '; 16]; 8],
            cgram: [[0x15, 0x0A, 0x13, 0x0C, 0x19, 0x06, 0x1D, 0x03]; 8],
            counter: 0,
            in_cgram: false,
            prefetched: 0,
            eight_bit: true,
            two_lines: false,
            increments: true,
            shifts_on_write: false,
            shift: 0,
            display_on: false,
            shows_text: !Behaviour::of(model).has_power_mode,
            underline: false,
            blink: false,
        }
    }

    pub fn counter(&self) -> u8 {
        self.counter & 0x7F
    }

    pub fn prefetched(&self) -> u8 {
        self.prefetched
    }

    pub fn is_lit(&self) -> bool {
        self.display_on && self.shows_text
    }

    /// Returns the DDRAM address that is shown at `column` of `line`. Returns `None` for the second
    /// line in one-line mode, which the controller does not drive.
    pub fn address_at(&self, line: usize, column: usize) -> Option<u8> {
        let length = if self.two_lines { CELLS / 2 } else { CELLS };
        let offset = (column + usize::from(self.shift)) % length;
        if line == 0 || self.two_lines { Some((line * 0x40 + offset) as u8) } else { None }
    }

    pub fn ddram(&self, address: u8) -> u8 {
        self.ddram.as_flattened()[usize::from(address & 0x7F)]
    }

    /// Returns the address counter as a DDRAM address, or `None` if the counter points into CGRAM.
    pub fn cursor_address(&self) -> Option<u8> {
        if self.in_cgram { None } else { Some(self.counter()) }
    }

    /// Whether the address counter holds a DDRAM address that does not exist in the current line
    /// mode.
    pub fn is_astray(&self) -> bool {
        let beyond = if self.two_lines { self.counter & 0x3F >= 40 } else { self.counter >= 80 };
        beyond && !self.in_cgram
    }

    /// Carries out an instruction and returns how long that takes at 270 kHz.
    pub fn instruct(&mut self, byte: u8) -> Duration {
        let behaviour = Behaviour::of(self.model);
        let bit = |position: u8| byte >> position & 1 == 1;
        match byte {
            0x00 => {}
            0x01..=0x03 => {
                if byte == 0x01 {
                    self.ddram = [[b' '; 16]; 8];
                    self.increments = true;
                }
                self.counter = 0;
                self.in_cgram = false;
                self.shift = 0;
                return if byte == 0x01 { behaviour.clear } else { Duration::from_micros(1530) };
            }
            0x04..=0x07 => (self.increments, self.shifts_on_write) = (bit(1), bit(0)),
            0x08..=0x0F => (self.display_on, self.underline, self.blink) = (bit(2), bit(1), bit(0)),
            0x10..=0x1F if behaviour.has_power_mode && bit(1) && bit(0) => {
                self.shows_text = !bit(3) && bit(2)
            }
            0x10..=0x1F if bit(3) => self.shift_display(!bit(2)),
            0x10..=0x1F => self.advance(bit(2)),
            0x20..=0x3F => (self.eight_bit, self.two_lines) = (bit(4), bit(3)),
            0x40..=0xFF => {
                self.in_cgram = !bit(7);
                self.counter = byte & if self.in_cgram { 0x3F } else { 0x7F };
                self.prefetched = *self.cell();
            }
        }
        Duration::from_micros(39)
    }

    /// Carries out a data write (`Some`) or completes a data read (`None`), and moves the address
    /// counter. Returns how long that takes at 270 kHz.
    pub fn access(&mut self, written: Option<u8>) -> Duration {
        if let Some(byte) = written {
            *self.cell() = byte;
            self.step(self.increments);
            if self.shifts_on_write && !self.in_cgram {
                self.shift_display(self.increments);
            }
        } else {
            self.advance(self.increments);
        }
        Duration::from_micros(43)
    }

    fn cell(&mut self) -> &mut u8 {
        let counter = usize::from(self.counter);
        if self.in_cgram {
            &mut self.cgram.as_flattened_mut()[counter % 64]
        } else {
            &mut self.ddram.as_flattened_mut()[counter % 128]
        }
    }

    fn advance(&mut self, up: bool) {
        self.step(up);
        self.prefetched = *self.cell();
    }

    fn step(&mut self, up: bool) {
        let next = if up { self.counter.wrapping_add(1) } else { self.counter.wrapping_sub(1) };
        self.counter = match (self.two_lines, up, self.counter) {
            _ if self.in_cgram => next & 0x3F,
            (true, true, 0x27) => 0x40,
            (true, false, 0x40) => 0x27,
            (true, true, 0x67) | (false, true, 0x4F) => 0x00,
            (true, false, 0x00) => 0x67,
            (false, false, 0x00) => 0x4F,
            _ => next & 0x7F,
        };
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = ((usize::from(self.shift) + if left { 1 } else { CELLS - 1 }) % CELLS) as u8;
    }
}
