//! What `lcd raw` has set in the controller that cannot be read from it.

use serde::{Deserialize, Serialize};

use crate::hd44780::{Address, Instruction, Register, Transfer};

/// The modes that the next raw bytes build on, and that `show --read` must so put back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RawModes {
    is_in_cgram: bool,
    /// The last Entry Mode Set.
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

    /// What brings them back, with the address counter at `counter`.
    pub fn restoring(self, counter: u8) -> Vec<Transfer> {
        let address =
            if self.is_in_cgram { Address::Cgram(counter) } else { Address::Ddram(counter) };
        let mut transfers = vec![Instruction::SetAddress(address).into()];
        transfers
            .extend(self.entry_mode.map(|byte| Transfer { register: Register::Instruction, byte }));
        transfers
    }
}
