//! Chooses the board, the bus and the address for `lcd config --i2c`, from what answered a probe.

use std::{fmt::Display, path::Path};

use super::{Board, I2cWiring, ST7032_NOTE, search::BusSearch};
use crate::hardware::bus::i2c::{I2cChip, Survey, Target, Verdict};

/// Nearly all I2C backpacks are at one of these addresses. The other addresses that an expander can
/// have are also used by sensors and OLEDs.
pub const USUAL_ADDRESSES: [u8; 3] = [0x20, 0x27, 0x3F];
/// A monitor's HDCP port answers here, on a bus that sysfs may not have identified as HDMI.
const HDCP_ADDRESS: u8 = 0x3A;

/// The most likely board, bus and address, with the comments to print beside them in the config.
pub struct Guess {
    pub board: &'static Board,
    pub target: Target,
    pub bus_note: String,
    pub address_note: String,
    /// Each place where something answered that could be the panel.
    pub answers: Vec<Target>,
    /// Whether something answered, but `address_note` asks the user to check the choice.
    pub is_doubtful: bool,
}

/// An address that answered, paired with the probe results for its whole bus.
type Answer<'a> = (&'a Survey, Target);

impl Guess {
    /// Makes a guess from the results of `search`. `chosen` is the board that the user named, if
    /// any.
    pub fn new(chosen: Option<&'static Board>, search: &BusSearch) -> Self {
        let board = chosen.unwrap_or(Board::USUAL);
        let answers = answers(board, search);
        let mut guess = Self {
            board,
            target: Target { bus: search.default_bus.clone(), address: board.address },
            bus_note: String::new(),
            address_note: "the usual address; `lcd doctor` says where something answers".into(),
            answers: answers.iter().map(|(_, target)| target.clone()).collect(),
            is_doubtful: false,
        };
        match &answers[..] {
            [] => {}
            [(survey, only)] if chosen.is_none() && only.address == Target::UNREADABLE => {
                guess.take_native(survey, only);
            }
            [(_, only)] => guess.take(only, chosen.is_some()),
            _ => guess.take_likeliest(),
        }
        if let Some((survey, _)) = answers.iter().find(|(_, target)| *target == guess.target) {
            guess.check_chip(survey, chosen.is_some());
        }

        guess.bus_note = guess.target.bus.display().to_string();
        if guess.target.bus != Path::new(Target::USUAL_BUS) {
            guess.bus_note = format!(
                "check this: is the panel wired to {}? `i2cdetect -l` lists the buses",
                guess.bus_note
            );
        }
        guess
    }

    /// Takes the board and the address from `earlier`, the config that is being replaced, if its
    /// board would have answered `search` in the same way.
    pub fn keep(&mut self, earlier: &I2cWiring, search: &BusSearch) {
        let I2cWiring { board, target, .. } = earlier;
        let Some(survey) = search.surveys.iter().find(|survey| survey.bus == target.bus) else {
            return;
        };
        let light = |board: &Board| board.backlight_chip.map(|chip| chip.address);
        let answers_alike = self.answers.contains(target)
            && earlier.chip() == board.chip
            && earlier.contradiction(survey).is_none()
            && light(board) == Board::by_backlight(survey).and_then(light);
        let is_same = board.name == self.board.name && *target == self.target;
        if answers_alike && (self.is_doubtful || !is_same) {
            self.board = board;
            self.target = target.clone();
            self.bus_note = target.bus.display().to_string();
            self.address_note = "as in the earlier config; to change the board, add --board".into();
            self.is_doubtful = false;
        }
    }

    /// Whether the address in the guess has answered. If it has not, it is only the usual one.
    pub fn has_answered(&self) -> bool {
        self.answers.contains(&self.target)
    }

    fn doubt(&mut self, reason: impl Display) {
        self.is_doubtful = true;
        self.address_note = format!("check this: {reason}");
    }

    fn is_usual(&self, address: u8) -> bool {
        address == self.board.address
            || self.board.chip != I2cChip::Aip31068 && USUAL_ADDRESSES.contains(&address)
    }

    /// Selects the only address that answered, with a note on how likely it is to be the panel.
    fn take(&mut self, only: &Target, is_board_named: bool) {
        self.target = only.clone();
        let rivals = if is_board_named { None } else { self.board.advice_on_rivals(only.address) };
        self.is_doubtful = rivals.is_some() || !self.is_usual(only.address);
        self.address_note = if !self.is_usual(only.address) {
            "check this: it answers, but few panels are here, so it may be a sensor or an OLED"
                .into()
        } else if let Some(rivals) = rivals {
            format!("the only address that answers; {rivals}")
        } else {
            "the only address that answers".into()
        };
    }

    /// Corrects the board and the note by what `survey` shows of the chip at the selected address.
    fn check_chip(&mut self, survey: &Survey, is_board_named: bool) {
        if let Some(verdict) = survey.verdict_on(self.target.address) {
            self.take_verdict(verdict, is_board_named);
        }
        if self.board.may_be_st7032(survey) {
            self.address_note += &format!(". {ST7032_NOTE}");
        }
        if survey.is_disturbed {
            self.doubt(format!(
                "another program was using the bus, so the board may be wrong; stop that program, \
                 and search again. This search found: {}",
                self.address_note.trim_start_matches("check this: ")
            ));
        }
    }

    /// Selects the board with the expander that reads have shown. A board that the user has named
    /// stays, but gets a note if it has another chip.
    fn take_verdict(&mut self, verdict: Verdict, is_board_named: bool) {
        let Verdict { expander, may_be_pcf8575 } = verdict;
        let board = Board::usual_with(expander);
        let reading = format!("its chip reads as an {expander}");
        if is_board_named {
            if self.board.chip != I2cChip::Expander(expander) {
                self.doubt(format!("{reading}; try board = \"{}\"", board.name));
            }
            return;
        }
        self.board = board;
        match (self.answers.len(), may_be_pcf8575) {
            (1, true) => self.doubt(format!("{reading}, but so does a PCF8575 on a relay board")),
            (1, false) => {
                self.is_doubtful = false;
                self.address_note = format!("the only address that answers; {reading}");
            }
            _ => {}
        }
    }

    /// Handles the case where 0x3E is the only candidate address. The chip there may be a PCF8574A
    /// or an LCD controller with its own I2C interface. The address is selected only if a known
    /// backlight chip also answers, which shows that it is the second kind.
    fn take_native(&mut self, survey: &Survey, only: &Target) {
        let Some(board) = Board::by_backlight(survey) else {
            return self.doubt(format!(
                "something answers at {only}. For a Grove LCD set board = \"grove\" with that \
                 address; a PCF8574A needs only the address. {ST7032_NOTE}"
            ));
        };
        self.board = board;
        self.target = only.clone();
        self.address_note = "it answers, and so does this board's backlight".into();
        if let Some(Board { name, description, .. }) = board.look_alike() {
            self.address_note +=
                &format!(". If it is {description}, board = \"{name}\" gives a brighter light");
        }
    }

    /// Handles several answers. One is selected only if it is the only one at a usual address;
    /// otherwise the default stays. The note lists all of them.
    fn take_likeliest(&mut self) {
        let usual: Vec<_> = self.answers.iter().filter(|at| self.is_usual(at.address)).collect();
        if let [only] = usual[..] {
            self.target = only.clone();
        }
        let places: Vec<String> = self.answers.iter().map(Target::to_string).collect();
        self.doubt(format!("something answers at {}", places.join(", and at ")));
    }
}

/// Returns each bus and address that answered, among the addresses that the chip of `board` can
/// have.
fn answers<'a>(board: &Board, search: &'a BusSearch) -> Vec<Answer<'a>> {
    let mut answers = Vec::new();
    for survey in &search.surveys {
        for address in board.chip.each_address() {
            let may_be_monitor = address == HDCP_ADDRESS && survey.bus != search.default_bus;
            if survey.answers_at(address) && !may_be_monitor {
                answers.push((survey, Target { bus: survey.bus.clone(), address }));
            }
        }
    }
    answers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::i2c::Presence;

    #[test]
    fn an_answer_is_taken_unless_it_is_ambiguous_and_a_doubtful_one_gets_a_note() {
        for (chosen, addresses, expected, note) in [
            ("", &[][..], "pcf8574 0x27 i2c-1", "lcd doctor"),
            ("", &[0x3F], "pcf8574 0x3f i2c-11", "the only"),
            ("", &[0x20], "pcf8574 0x20 i2c-11", "adafruit-plate; if yours is one of them"),
            ("", &[0x3C], "pcf8574 0x3c i2c-11", "check this"),
            ("", &[0x3C, 0x3F], "pcf8574 0x3f i2c-11", "check this"),
            ("", &[0x20, 0x3F], "pcf8574 0x27 i2c-1", "0x20 on /dev/i2c-11, and at address 0x3f"),
            ("", &[0x3E], "pcf8574 0x27 i2c-1", "grove"),
            ("", &[0x3E], "pcf8574 0x27 i2c-1", "ST7032"),
            ("grove", &[0x3E], "grove 0x3e i2c-11", "ST7032"),
            ("", &[0x3E, 0x62], "grove-rgb 0x3e i2c-11", "backlight"),
            ("", &[0x30, 0x3E], "grove-rgb-v5 0x3e i2c-11", "backlight"),
            ("", &[0x3E, 0x6B], "dfrobot 0x3e i2c-11", "board = \"waveshare\""),
            ("waveshare", &[0x3E, 0x6B], "waveshare 0x3e i2c-11", "the only"),
            ("grove", &[0x27, 0x3E], "grove 0x3e i2c-11", "the only"),
            ("adafruit-plate", &[0x21, 0x3E], "adafruit-plate 0x21 i2c-11", "check this"),
            ("adafruit-plate", &[0x3F], "adafruit-plate 0x20 i2c-1", "lcd doctor"),
        ] {
            let found = addresses.iter().map(|&address| (address, Presence::Answers)).collect();
            let surveys = vec![Survey { bus: "/dev/i2c-11".into(), found, is_disturbed: false }];
            let guess = Guess::new(
                Board::named(chosen).ok(),
                &BusSearch { surveys, ..BusSearch::default() },
            );
            let Target { bus, address } = &guess.target;
            let bus = bus.strip_prefix("/dev").unwrap().display();
            assert_eq!(format!("{} {address:#x} {bus}", guess.board.name), expected);
            assert!(guess.address_note.contains(note), "{}", guess.address_note);
        }
    }
}
