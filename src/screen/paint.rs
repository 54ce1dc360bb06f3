//! Works out the transfers that make the display show a [`Screen`].
//!
//! A *transfer* is one instruction or data byte. The result is a [`Script`], which has a list of
//! transfers for each of the panel's one or two controllers. Throughout this file, `shown` is the
//! screen that is on the display now, and `screen` is the one that is wanted.

use super::Screen;
use crate::hardware::hd44780::{
    Address, Code, Controller, CursorStyle, Direction, Geometry, Instruction, RomCode, Script,
    Slot, Transfer,
};

/// Returns a script that sends the whole screen, so that the controllers' old contents do not
/// matter.
pub fn everything(screen: &Screen, geometry: Geometry) -> Script {
    script(None, screen, geometry)
}

/// Returns a script that sends only the glyphs and cells that differ from `shown`.
pub fn changes(shown: &Screen, screen: &Screen, geometry: Geometry) -> Script {
    script(Some(shown), screen, geometry)
}

fn script(shown: Option<&Screen>, screen: &Screen, geometry: Geometry) -> Script {
    let mut script = Script::default();
    for &controller in geometry.controllers() {
        let mut painter = Painter { geometry, controller, counter: None, transfers: Vec::new() };
        painter.paint(shown, screen);
        script[controller.index()] = painter.transfers;
    }
    script
}

/// Returns whether the two screens differ in anything that is sent to the panel.
pub fn differ(shown: &Screen, screen: &Screen) -> bool {
    shown.cells.iter().zip(&screen.cells).any(|(old, new)| old.code != new.code)
        || Slot::all().any(|slot| shown.bitmap(slot) != screen.bitmap(slot))
        || shown.cursor != screen.cursor
        || shown.is_on != screen.is_on
        || shown.shift != screen.shift
        || shown.backlight != screen.backlight
}

struct Painter {
    geometry: Geometry,
    controller: Controller,
    /// The value of the controller's address counter, or `None` until this script has set it.
    counter: Option<Address>,
    transfers: Vec<Transfer>,
}

impl Painter {
    fn paint(&mut self, shown: Option<&Screen>, screen: &Screen) {
        self.send(Instruction::PLAIN_ENTRY);
        if shown.is_none() {
            // Return Home is the only way to reset an unknown display shift without clearing.
            self.send(Instruction::ReturnHome);
        }
        self.glyphs(shown, screen);
        self.cells(shown, screen);
        self.shift(shown.map_or(0, |shown| shown.shift), screen.shift);

        let (holder, address) = self.geometry.locate(screen.cursor.position);
        let has_cursor = holder == self.controller;
        self.seek(if has_cursor { address } else { Address::Ddram(0) });
        // Turn the display on last, so that a panel that has just powered up is never seen half
        // painted.
        let cursor = if has_cursor { screen.cursor.style } else { CursorStyle::Off };
        self.send(Instruction::DisplayControl { on: screen.is_on, cursor });
    }

    fn glyphs(&mut self, shown: Option<&Screen>, screen: &Screen) {
        for slot in Slot::all() {
            let Some(bitmap) = screen.bitmap(slot) else { continue };
            if shown.is_none_or(|shown| shown.bitmap(slot) != Some(bitmap)) {
                self.seek(Address::of_slot(slot));
                for row in bitmap.rows() {
                    self.write(row);
                }
            }
        }
    }

    fn cells(&mut self, shown: Option<&Screen>, screen: &Screen) {
        let old = shown.map(|shown| self.ddram(shown));
        let new = self.ddram(screen);
        for (index, address) in self.geometry.line_mode().addresses().enumerate() {
            let Some(code) = new[index] else { continue };
            if old.as_ref().is_none_or(|old| old[index] != Some(code)) {
                self.seek(address);
                self.write(code.into());
            }
        }
    }

    /// Returns the code for each DDRAM address, in the order in which the address counter visits
    /// them. An address that belongs to no cell is `None`, and need not be written. If the display
    /// is shifted, such an address can become visible, so it gets a space instead.
    fn ddram(&self, screen: &Screen) -> Vec<Option<Code>> {
        let off_glass = if screen.shift == 0 { None } else { Some(Code::Rom(RomCode::SPACE)) };
        let mut by_address = [off_glass; 128];
        for (position, cell) in screen.cells() {
            let (controller, address) = self.geometry.locate(position);
            if controller == self.controller {
                by_address[usize::from(address.counter())] = Some(cell.code);
            }
        }
        let addresses = self.geometry.line_mode().addresses();
        addresses.map(|address| by_address[usize::from(address.counter())]).collect()
    }

    /// Changes the display shift from `from` to `to` cells to the left. The shift wraps round, so
    /// this uses whichever direction takes fewer instructions.
    fn shift(&mut self, from: u8, to: u8) {
        let turn = self.geometry.line_mode().length();
        let left = (to % turn + turn - from % turn) % turn;
        let direction = if left * 2 <= turn { Direction::Left } else { Direction::Right };
        for _ in 0..left.min(turn - left) {
            self.send(Instruction::Shift { display: true, direction });
        }
    }

    fn seek(&mut self, address: Address) {
        if self.counter.replace(address) != Some(address) {
            self.send(Instruction::SetAddress(address));
        }
    }

    fn write(&mut self, byte: u8) {
        self.transfers.push(Transfer::data(byte));
        self.counter = self.counter.map(|counter| counter.next(self.geometry.line_mode()));
    }

    fn send(&mut self, instruction: Instruction) {
        self.transfers.push(instruction.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::hd44780::{Register, Size};

    fn instructions(script: &Script) -> Vec<u8> {
        let sent = script[0].iter().filter(|transfer| transfer.register == Register::Instruction);
        sent.map(|transfer| transfer.byte).collect()
    }

    #[test]
    fn a_whole_20x4_is_painted_from_one_address() {
        let size = Size::TWENTY_BY_FOUR;
        let script = everything(&Screen::blank(size), Geometry::plain(size));
        assert_eq!(instructions(&script), [0x06, 0x02, 0x80, 0x0C]);
        assert_eq!(script[0].len(), 4 + 80);
    }

    #[test]
    fn one_changed_cell_is_one_data_byte() {
        let size = Size::TWENTY_BY_FOUR;
        let (shown, mut screen) = (Screen::blank(size), Screen::blank(size));
        screen.cells[23].code = Code::from(b'x');
        let script = changes(&shown, &screen, Geometry::plain(size));
        assert_eq!(instructions(&script), [0x06, 0xC3, 0x80, 0x0C]);
        assert_eq!(script[0].len(), 4 + 1);
    }
}
