//! Knowledge about particular boards: how to recognise one from the labels of its GPIO chips, and
//! how the pin names in its documentation map to a chip and a line offset.

use std::rc::Rc;

use super::{Chip, Line, chip_paths};

const PI_5_HEADER: &str = "pinctrl-rp1";
const PI_HEADERS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", PI_5_HEADER];

/// The devices behind a BeagleBone's GPIO banks 0 to 3, as sysfs names them.
const BEAGLEBONE_BANKS: [&str; 4] =
    ["44e07000.gpio", "4804c000.gpio", "481ac000.gpio", "481ae000.gpio"];

/// The function of one pin of a Raspberry Pi's 40-pin header. `Gpio` holds the line's offset.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HeaderPin {
    Gpio(u32),
    Power,
    Ground,
}
use HeaderPin::{Gpio, Ground, Power};

/// The pins of a Raspberry Pi's header in order from pin 1, written ten to a row.
#[rustfmt::skip]
const HEADER: [HeaderPin; 40] = [
    Power,    Power,    Gpio(2),  Power,    Gpio(3),  Ground,   Gpio(4),  Gpio(14), Ground,   Gpio(15),
    Gpio(17), Gpio(18), Gpio(27), Ground,   Gpio(22), Gpio(23), Power,    Gpio(24), Gpio(10), Ground,
    Gpio(9),  Gpio(25), Gpio(11), Gpio(8),  Ground,   Gpio(7),  Gpio(0),  Gpio(1),  Gpio(5),  Ground,
    Gpio(6),  Gpio(12), Gpio(13), Ground,   Gpio(19), Gpio(16), Gpio(26), Gpio(20), Ground,   Gpio(21),
];

/// The kind of board that this machine is, as far as the labels of its GPIO chips tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Soc {
    Pi,
    Allwinner,
    Rockchip,
    BeagleBone,
    Other,
}

impl Soc {
    /// Returns `None` if no GPIO chip can be opened.
    pub fn of_this_machine() -> Option<Self> {
        let paths = chip_paths();
        let chips = paths.iter().filter_map(|path| Chip::open(path, None).ok());
        // A board may have other chips beside those of its SoC, such as that of a USB bridge.
        chips.map(|chip| Self::of(&chip)).min_by_key(|&soc| soc == Self::Other)
    }

    pub fn of(chip: &Chip) -> Self {
        let label = &chip.label;
        if label.starts_with("pinctrl-") {
            Self::Pi
        } else if label.ends_with(".pinctrl") {
            Self::Allwinner
        } else if label.strip_prefix("gpio").is_some_and(|bank| bank.parse::<u8>().is_ok()) {
            Self::Rockchip
        } else if label.strip_prefix("gpio-").is_some_and(|span| number_pair(span, '-').is_some()) {
            Self::BeagleBone
        } else {
            Self::Other
        }
    }

    /// Returns advice for a board of this kind on which nothing answers on I2C.
    pub fn advice_on_i2c(self) -> Option<&'static str> {
        (self != Self::Pi).then_some(
            "this board is not a Raspberry Pi, so the bus of its header may need a device tree \
             overlay, and then gets a number of its own; `i2cdetect -l` lists the buses",
        )
    }

    /// Returns a warning for a board of this kind whose config has the line numbers of a Pi.
    pub fn advice_on_pi_numbers(self) -> Option<String> {
        let (board, name) = match self {
            Self::Allwinner => ("an Allwinner board", "PA12"),
            Self::Rockchip => ("a Rockchip board", "GPIO1_C7"),
            Self::BeagleBone => ("a BeagleBone", "P8_11"),
            Self::Pi | Self::Other => return None,
        };
        Some(format!(
            "the numbers under [gpio] are a Raspberry Pi's, but this is {board}, where they are \
             other lines and may drive parts of the board; write the names of your header's pins \
             instead, such as \"{name}\""
        ))
    }
}

pub fn is_pi_header(chip: &Chip) -> bool {
    PI_HEADERS.contains(&chip.label.as_str())
}

/// Returns true for the internal GPIO chips that a Pi 5 has in addition to the chip for its header.
/// They serve Bluetooth and other parts of the board.
pub fn is_pi_internal(chip: &Chip) -> bool {
    chip.label.starts_with("gpio-brcmstb")
}

/// Returns true if a write to `chip` may reach the pin only after the call has returned (a posted
/// write). That happens on a Pi 5, whose header chip is connected through PCIe.
pub fn posts_writes(chip: &Chip) -> bool {
    chip.label == PI_5_HEADER
}

/// Returns the number of the BeagleBone GPIO bank that `chip` is, or `None` if sysfs does not
/// identify it as one.
fn beaglebone_bank(chip: &Chip) -> Option<u32> {
    let parent = chip.parent()?;
    Some(BEAGLEBONE_BANKS.iter().position(|&device| device == parent)? as u32)
}

/// Finds the chip for a BeagleBone's GPIO bank, preferably by its parent device in sysfs. The
/// chip's label is only a guess, because the kernel assigns labels in the order in which it probes
/// the banks. A label is therefore used only for a chip whose bank sysfs does not identify.
fn beaglebone_chip(chips: &[Rc<Chip>], bank: u32) -> Option<&Rc<Chip>> {
    if let Some(chip) = chips.iter().find(|chip| beaglebone_bank(chip) == Some(bank)) {
        return Some(chip);
    }
    let label = format!("gpio-{}-{}", bank * 32, bank * 32 + 31);
    labelled(chips, &label).filter(|chip| beaglebone_bank(chip).is_none())
}

/// Whether `name` is a BeagleBone pin such as `GPIO1_13` that was matched to `line` by nothing
/// better than the chip's label.
pub fn is_found_by_label(name: &str, line: &Line) -> bool {
    let is_kernel_name = line.info().is_ok_and(|info| is_named(&info.name, name));
    matches!(PinName::parse(name), Some(PinName::BeagleBone { .. }))
        && !is_kernel_name
        && beaglebone_bank(&line.chip).is_none()
}

/// Returns the number of the pin on a Pi's header that carries the line at `offset`, if any does.
pub fn header_pin(offset: u32) -> Option<usize> {
    Some(HEADER.iter().position(|&pin| pin == Gpio(offset))? + 1)
}

/// Returns the offset of the line on pin `number` of a Pi's header, or a message that says why
/// there is none.
pub fn line_of_header_pin(number: u32) -> Result<u32, String> {
    match HEADER.get((number as usize).wrapping_sub(1)) {
        Some(&Gpio(offset)) => Ok(offset),
        Some(Power) => Err(format!("pin {number} of the header is power; use a GPIO pin")),
        Some(Ground) => Err(format!("pin {number} of the header is ground; use a GPIO pin")),
        None => Err(format!("the header has no pin {number}; it has 1 to 40")),
    }
}

/// A pin as its board's own documents name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PinName {
    /// A Raspberry Pi line by its GPIO number, such as `GPIO25`.
    PiLine(u32),
    /// A Raspberry Pi pin by its position on the header, such as `PIN22`.
    PiHeader(u32),
    /// An Allwinner pin such as `PA12`. The second letter is the bank, and A is bank 0.
    Allwinner { bank: u32, index: u32 },
    /// A Rockchip pin such as `GPIO1_C7`. The letter selects a group of eight lines in the bank.
    Rockchip { bank: u32, index: u32 },
    /// A BeagleBone pin such as `GPIO1_13`, which is line 13 of bank 1.
    BeagleBone { bank: u32, index: u32 },
}

impl PinName {
    /// Parses `name`, which must be in upper case. Returns `None` if it has none of these forms.
    pub fn parse(name: &str) -> Option<Self> {
        if let Some(number) = name.strip_prefix("PIN") {
            return Some(Self::PiHeader(number.trim().parse().ok()?));
        }
        let Some(rest) = name.strip_prefix("GPIO") else {
            let (bank, index) = letter_and_number(name.strip_prefix('P')?)?;
            return if index < 32 { Some(Self::Allwinner { bank, index }) } else { None };
        };
        let Some((bank, pin)) = rest.split_once('_') else {
            return Some(Self::PiLine(rest.trim().parse().ok()?));
        };
        let bank = u32::from(bank.parse::<u8>().ok()?);
        match letter_and_number(pin) {
            Some((group @ 0..4, index @ 0..8)) => {
                Some(Self::Rockchip { bank, index: group * 8 + index })
            }
            _ => Some(Self::BeagleBone { bank, index: pin.parse().ok()? }),
        }
    }

    /// Finds the pin's chip among `chips`, and returns it with the pin's line offset on that chip.
    pub fn locate(self, chips: &[Rc<Chip>]) -> Result<(&Rc<Chip>, u32), String> {
        let header = chips.iter().find(|chip| is_pi_header(chip));
        let (board, chip, offset) = match self {
            Self::PiLine(offset) => ("a Raspberry Pi", header, offset),
            Self::PiHeader(number) => ("a Raspberry Pi", header, line_of_header_pin(number)?),
            Self::Allwinner { bank, index } => {
                // Banks from L on are on a second, smaller chip.
                const BANK_L: u32 = 11;
                let mut own: Vec<_> =
                    chips.iter().filter(|chip| Soc::of(chip) == Soc::Allwinner).collect();
                own.sort_by_key(|chip| std::cmp::Reverse(chip.line_count));
                let chip = own.get(usize::from(bank >= BANK_L)).copied();
                let first_bank = if bank >= BANK_L { BANK_L } else { 0 };
                ("an Allwinner board", chip, (bank - first_bank) * 32 + index)
            }
            Self::Rockchip { bank, index } => {
                ("a Rockchip board", labelled(chips, &format!("gpio{bank}")), index)
            }
            Self::BeagleBone { bank, index } => {
                ("a BeagleBone", beaglebone_chip(chips, bank), index)
            }
        };
        match chip {
            Some(chip) => Ok((chip, offset)),
            None => Err(format!(
                "that names a pin of {board}, and no chip here has it; find the line with \
                 `gpioinfo`, and give its name or \"CHIP:OFFSET\""
            )),
        }
    }
}

/// Returns true if the kernel's name for a line matches `wanted`. On a BeagleBone, the kernel's
/// names look like `P8_7 [gpmc_advn_ale]`. That name also matches `P8_7`, `P8_07` and `P8.7`, which
/// are the forms that users write.
pub fn is_named(kernel_name: &str, wanted: &str) -> bool {
    let short = kernel_name.split(" [").next().unwrap_or_default();
    if kernel_name.eq_ignore_ascii_case(wanted) || short.eq_ignore_ascii_case(wanted) {
        return true;
    }
    beaglebone_header_pin(short).is_some_and(|pin| beaglebone_header_pin(wanted) == Some(pin))
}

fn beaglebone_header_pin(name: &str) -> Option<(u32, u32)> {
    let numbers = name.strip_prefix('P')?;
    number_pair(numbers, '_').or(number_pair(numbers, '.'))
}

fn labelled<'a>(chips: &'a [Rc<Chip>], label: &str) -> Option<&'a Rc<Chip>> {
    chips.iter().find(|chip| chip.label == label)
}

fn number_pair(text: &str, separator: char) -> Option<(u32, u32)> {
    let (first, second) = text.split_once(separator)?;
    Some((first.parse().ok()?, second.parse().ok()?))
}

/// Parses a capital letter followed by a number, counting A as 0. For example, `C7` gives `(2, 7)`.
fn letter_and_number(text: &str) -> Option<(u32, u32)> {
    match text.as_bytes() {
        [letter @ b'A'..=b'Z', ..] => Some((u32::from(letter - b'A'), text[1..].parse().ok()?)),
        _ => None,
    }
}
