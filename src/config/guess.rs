//! What the addresses that answer tell of a panel on I2C.

use super::{boards::Board, i2c};
use crate::bus::i2c::{Survey, Target};

/// The likeliest board and place.
pub struct Guess {
    pub board: &'static Board,
    pub target: Target,
    /// How sure that is, and what else it may be.
    pub note: String,
}

impl Guess {
    /// `chosen` is the board, if the user has named it.
    pub fn new(chosen: Option<&'static Board>, surveys: &[Survey]) -> Self {
        let mut board = chosen.unwrap_or(Board::USUAL);
        let mut answers = Vec::new();
        for survey in surveys {
            for address in i2c::addresses(board.expander).iter().cloned().flatten() {
                if survey.answers_at(address) {
                    answers.push((survey, Target { bus: survey.bus.clone(), address }));
                }
            }
        }

        let mut target = Target { bus: Target::USUAL_BUS.into(), address: board.address };
        let note = match &answers[..] {
            [] => "the usual one; `lcd doctor` says where something answers".into(),
            [(survey, only)] if chosen.is_none() && only.address == Target::UNREADABLE => {
                if let Some(lit) = Board::by_backlight(survey) {
                    board = lit;
                    target = only.clone();
                    "it answers, and so does this board's backlight".into()
                } else {
                    format!(
                        "check this: something answers at {only}. For a Grove LCD set board = \
                         \"grove\" with that address; a PCF8574A needs only the address"
                    )
                }
            }
            [(_, only)] => {
                target = only.clone();
                let others = Board::names_at(only.address);
                if chosen.is_none() && only.address != board.address && !others.is_empty() {
                    format!("the one that answers; these boards are there too: {others}")
                } else {
                    "the one that answers".into()
                }
            }
            several => {
                let places: Vec<_> = several.iter().map(|(_, target)| target.to_string()).collect();
                format!("check this: something answers at {}", places.join(", and at "))
            }
        };
        Self { board, target, note }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bus::i2c::Presence;

    #[test]
    fn only_a_lone_answer_that_cannot_be_two_kinds_of_chip_is_taken() {
        for (chosen, addresses, expected, note) in [
            ("", &[][..], "pcf8574 0x27 i2c-1", "lcd doctor"),
            ("", &[0x3F], "pcf8574 0x3f i2c-11", "the one"),
            ("", &[0x20], "pcf8574 0x20 i2c-11", "adafruit-plate"),
            ("", &[0x20, 0x3F], "pcf8574 0x27 i2c-1", "0x20 on /dev/i2c-11, and at address 0x3f"),
            ("", &[0x3E], "pcf8574 0x27 i2c-1", "grove"),
            ("", &[0x3E, 0x62], "grove-rgb 0x3e i2c-11", "backlight"),
            ("", &[0x30, 0x3E], "grove-rgb-v5 0x3e i2c-11", "backlight"),
            ("grove", &[0x27, 0x3E], "grove 0x3e i2c-11", "the one"),
            ("adafruit-plate", &[0x21, 0x3E], "adafruit-plate 0x21 i2c-11", "the one"),
            ("adafruit-plate", &[0x3F], "adafruit-plate 0x20 i2c-1", "lcd doctor"),
        ] {
            let found = addresses.iter().map(|&address| (address, Presence::Answers)).collect();
            let survey = Survey { bus: "/dev/i2c-11".into(), found };
            let guess = Guess::new(Board::named(chosen).ok(), &[survey]);
            let Target { bus, address } = &guess.target;
            let bus = bus.strip_prefix("/dev").unwrap().display();
            assert_eq!(format!("{} {address:#x} {bus}", guess.board.name), expected);
            assert!(guess.note.contains(note), "{}", guess.note);
        }
    }
}
