//! Tracks the controller modes that `lcd raw` has set, because they cannot be read back from the
//! controller.

use serde::{Deserialize, Serialize};

use crate::hardware::hd44780::{Address, Instruction, Register, Transfer};

/// The modes that a later `lcd raw` relies on. `lcd show --read` changes them in order to read the
/// panel, and so must restore them afterwards.
///
/// It is stored in the record, so the order of its fields must not change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RawModes {
    is_in_cgram: bool,
    /// The last Entry Mode Set instruction that was sent. `None` if `lcd raw` has sent none.
    entry_mode: Option<u8>,
}

impl RawModes {
    pub fn follow(&mut self, transfer: Transfer) {
        if transfer.register == Register::Data {
            return;
        }
        match transfer.byte {
            0x01 => {
                // Clear Display also makes the address count up.
                self.entry_mode = self.entry_mode.map(|mode| mode | 0x02);
                self.is_in_cgram = false;
            }
            0x04..=0x07 => self.entry_mode = Some(transfer.byte),
            0x40..=0x7F => self.is_in_cgram = true,
            0x02 | 0x03 | 0x80.. => self.is_in_cgram = false,
            _ => {}
        }
    }

    /// Returns the instructions that restore these modes and set the address counter to `counter`.
    pub fn restoring(self, counter: u8) -> Vec<Transfer> {
        let address =
            if self.is_in_cgram { Address::Cgram(counter) } else { Address::Ddram(counter) };
        let mut transfers = vec![Instruction::SetAddress(address).into()];
        transfers
            .extend(self.entry_mode.map(|byte| Transfer { register: Register::Instruction, byte }));
        transfers
    }
}
