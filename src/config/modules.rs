//! The panels that are known by their part numbers, for `lcd config --module`.

use crate::sys::failure::excerpt;

/// A panel that is known by its part number.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    pub part: &'static str,
    pub(super) size: &'static str,
    pub(super) rom: &'static str,
    pub(super) is_rom_a_guess: bool,
    pub(super) controller: &'static str,
    pub(super) has_colours: bool,
    /// The start that all of the panel's ordering codes have, if that is shorter than `part`.
    pub(super) family: Option<&'static str>,
    /// The character banks that an ordering code can name.
    pub(super) banks: &'static [Bank],
    /// How many letters come between the part number and the bank, or `None` if that varies.
    pub(super) bank_offset: Option<usize>,
}

/// A bank's letters, its ROM, and whether the datasheet leaves that ROM in doubt.
type Bank = (&'static str, &'static str, bool);

const KEEN_SIDE: [Bank; 5] = [
    ("a", "a00", false),
    ("r", "cyrillic", false),
    ("t", "cyrillic", true),
    ("b", "st0b", true),
    ("g", "hebrew", true),
];
const SUNLIKE: [Bank; 3] = [("xa", "a00", false), ("xh", "cyrillic", true), ("xb", "st0b", true)];

pub const MODULES: [Module; 5] = [
    Module {
        banks: &KEEN_SIDE,
        bank_offset: None,
        ..Module::new("KSECB2004", "20x4", "cyrillic", "aip31066")
    },
    Module {
        family: Some("SC2004C"),
        banks: &SUNLIKE,
        bank_offset: None,
        ..Module::new("SC2004CSWB", "20x4", "a00", "st7066u")
    },
    Module { has_colours: true, ..Module::new("LT-2004C", "20x4", "a00", "st7066u") },
    Module::new("C202AL", "20x2", "a00", "splc780d"),
    Module {
        banks: &[("wa", "a00", false)],
        bank_offset: Some(1),
        ..Module::new("PC1602LRS", "16x2", "a00", "st7066u")
    },
];

impl Module {
    pub(super) const GENERIC: Self = Self::new("an HD44780 panel", "20x4", "a00", "hd44780");

    const fn new(
        part: &'static str,
        size: &'static str,
        rom: &'static str,
        controller: &'static str,
    ) -> Self {
        Self {
            part,
            size,
            rom,
            is_rom_a_guess: false,
            controller,
            has_colours: false,
            family: None,
            banks: &[],
            bank_offset: Some(0),
        }
    }

    /// Finds a module by the start of its part number, or by a full ordering code.
    pub fn named(name: &str) -> Result<Self, String> {
        let wanted = plain(name);
        for module in MODULES {
            if let Some(rest) = wanted.strip_prefix(&plain(module.family.unwrap_or(module.part))) {
                if let Some(offset) = module.bank_offset {
                    return Ok(module.with_bank(rest.get(offset..).unwrap_or_default()));
                }
                // The bank follows the first dash, or else the three letters of the variant.
                let after_dash = name.trim().split_once(['-', ' ', '_']).map(|(_, it)| plain(it));
                let after_dash = after_dash.filter(|group| rest.ends_with(group));
                return Ok(module.with_bank(&after_dash.unwrap_or(rest.chars().skip(3).collect())));
            }
            if !wanted.is_empty() && plain(module.part).starts_with(&wanted) {
                return Ok(module);
            }
        }
        let parts = MODULES.map(|module| module.part).join(", ");
        Err(format!(
            "no part number starts with {}; lcd knows {parts}. For any other panel, give only its \
             size, as in --size 16x2",
            excerpt(name)
        ))
    }

    /// Takes the ROM from `code`, which is an ordering code from its bank on.
    fn with_bank(self, code: &str) -> Self {
        match self.banks.iter().find(|(letters, ..)| code.starts_with(letters)) {
            Some(&(_, rom, is_rom_a_guess)) => Self { rom, is_rom_a_guess, ..self },
            None => Self { is_rom_a_guess: !code.is_empty(), ..self },
        }
    }
}

fn plain(part: &str) -> String {
    part.to_lowercase().replace(['-', ' ', '_'], "")
}
