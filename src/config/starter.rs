//! Generates the starter configs: the commented examples that `lcd config` prints for a user to
//! edit.

use super::{Board, Config, Guess, Module, PinList};
use crate::{
    hardware::bus::{gpio::LineSpec, i2c::I2cChip},
    hardware::hd44780::{Geometry, Header, Pin, Size, Terminal},
    sys::failure::{Refusal, refuse},
};

/// The hardware that a starter config should describe.
#[derive(Default)]
pub struct Starter {
    pub module: Option<Module>,
    pub size: Option<Size>,
    pub i2c: Option<Guess>,
    pub pins: Option<PinList>,
}

impl Starter {
    /// Whether the size in the config is only a default, which nothing has confirmed.
    pub fn assumes_size(&self) -> bool {
        let board_size = self.i2c.as_ref().and_then(|guess| guess.board.size);
        self.module.is_none() && self.size.is_none() && board_size.is_none()
    }
}

fn setting(key: &str, value: &str) -> String {
    format!("{:24}", format!("{key} = \"{value}\""))
}

fn i2c_section(guess: &Guess, geometry: Geometry) -> Result<String, Refusal> {
    let Guess { board, target, bus_note, address_note, .. } = guess;
    let name = setting("board", board.name);
    let description = board.description;
    let bus = target.bus_value();
    let address = target.address;
    let mut section = format!(
        "
[i2c]
{name} # {description}; `lcd config --help` lists the boards
bus = {bus:18} # {bus_note}
address = {address:#04x}           # {address_note}
"
    );
    if board.name == Board::PLATE.name {
        section += "# If the plate is marked LCD RGB KEYPAD, set `board` to \"plate-clone\".\n";
    }
    if geometry.has_two_controllers() {
        section += &second_enable_on_i2c(board, Header::of(geometry))?;
    }
    Ok(section)
}

/// Returns the config lines for the second enable pin (E2) of a panel with two controllers. An I2C
/// backpack has no output for E2, so E2 uses the expander bit that is meant for R/W, or the spare
/// bit on a board that does not wire R/W.
fn second_enable_on_i2c(board: &Board, header: Header) -> Result<String, Refusal> {
    if board.chip == I2cChip::Aip31068 {
        return Err(Refusal(board.too_large()));
    }
    let (bit, which) = match board.pins.iter().find(|&&(pin, _)| pin == Pin::Rw) {
        Some(&(_, bit)) => (bit, "the bit that is meant for R/W"),
        None => (0, "the spare bit"),
    };
    Ok(format!(
        "{warning}\
# The board does not plug into that header. Wire each signal by its name.
# Tie the panel's R/W ({rw}) to ground.
e2 = {bit:<19} # the second enable (panel {e2}), on {which}
",
        warning = header_warning(header),
        rw = header.describe(Terminal::Signal(Pin::Rw)),
        e2 = header.describe(Terminal::Signal(Pin::E2)),
    ))
}

fn header_warning(header: Header) -> String {
    format!(
        "\
# A 40x4 does not have the usual header. Check these pin numbers against its datasheet.
# Its ground is {}, its 5 V supply is {}, and its contrast input is {}.
",
        header.describe(Terminal::Ground),
        header.describe(Terminal::Supply),
        header.describe(Terminal::Contrast),
    )
}

/// The Raspberry Pi GPIO (by BCM number) that the starter config assigns to each pin of the panel.
const GPIO_LINES: [(Pin, u32); 7] = [
    (Pin::Rs, 25),
    (Pin::E, 24),
    (Pin::E2, 16),
    (Pin::D4, 23),
    (Pin::D5, 17),
    (Pin::D6, 18),
    (Pin::D7, 22),
];

/// Whether `config` gives the panel the bare numbers of the starter config, which are a Pi's.
pub fn has_starter_lines(config: &Config) -> bool {
    let mut lines = GPIO_LINES.iter().filter(|&&(pin, _)| pin != Pin::E2);
    lines.all(|&(pin, number)| {
        let spec = LineSpec::Offset(None, number);
        config.lines.lines.iter().any(|line| line.key == pin.key() && line.spec == spec)
    })
}

/// Returns the lines to suggest for R/W, three lights, a button and a knob. None is among `pins`.
fn spare_lines(pins: Option<&PinList>) -> [u32; 7] {
    let is_free = |line: &u32| !pins.is_some_and(|pins| pins.uses(*line));
    let mut others = [16, 20, 21, 22, 23, 24].into_iter().filter(is_free);
    [27, 12, 13, 19, 26, 5, 6]
        .map(|line| if is_free(&line) { line } else { others.next().unwrap_or(line) })
}

fn gpio_section(geometry: Geometry, pins: Option<&PinList>, rw_line: u32) -> String {
    let header = Header::of(geometry);
    let usual = GPIO_LINES.map(|(pin, line)| (pin, line.to_string()));
    let mut keys = String::new();
    for (pin, line) in pins.map_or(&usual[..], |pins| &pins.values) {
        if let Some(number) = header.number(Terminal::Signal(*pin)) {
            keys += &format!("{:24} # panel pin {number}\n", format!("{} = {line}", pin.key()));
        }
    }
    let warning =
        if geometry.has_two_controllers() { header_warning(header) } else { String::new() };
    let rw = header.describe(Terminal::Signal(Pin::Rw));
    format!(
        r#"
# On a Raspberry Pi a number is the BCM number: 25 is "GPIO25", which is "PIN22" of the header.
# On other boards write names such as "PA12", "GPIO1_C7" or "P8_11".
{warning}# Tie the panel's R/W ({rw}) to ground.
[gpio]
{keys}# rw = {rw_line:<17} # only where R/W is wired to a line
# reads = true           # only where the data lines can take the panel's 5 V
"#
    )
}

pub fn text(starter: &Starter) -> Result<String, Refusal> {
    let board = starter.i2c.as_ref().map(|guess| guess.board);
    let module = starter.module.unwrap_or(match board {
        Some(&Board { description, size: Some(size), .. }) => {
            Module { part: description, size, ..Module::GENERIC }
        }
        _ => Module::GENERIC,
    });
    let part = module.part;
    let size = setting("size", &starter.size.map_or(module.size.into(), |size| size.to_string()));
    let rom = setting("rom", module.rom);
    let doubt = if module.is_rom_a_guess { "check this: " } else { "" };
    let controller = setting("controller", module.controller);
    // Every known module and board has a single controller, so 20x4 can represent them all here.
    // Only a size that the user gave can need a second controller.
    let geometry = Geometry::plain(starter.size.unwrap_or(Size::TWENTY_BY_FOUR));
    let pins = starter.pins.as_ref();
    if pins.is_some() && geometry.has_two_controllers() {
        refuse!(
            "a panel this large has a second enable pin, for which --pins has no place; leave \
             --pins out, and change the lines in the config"
        );
    }
    let [rw, lights @ .., button, knob_a, knob_b] = spare_lines(pins);
    let wiring = match &starter.i2c {
        // An I2C config needs no [backlight] section, because the board's defaults cover it.
        Some(guess) => i2c_section(guess, geometry)?,
        None if module.has_colours => gpio_section(geometry, pins, rw) + &colours(lights, pins),
        None => gpio_section(geometry, pins, rw) + &one_light(lights[0]),
    };
    let rest = other_sections(button, [knob_a, knob_b]);
    Ok(format!(
        "\
# The lcd config for {part}. Save it as /etc/lcd.toml or ~/.config/lcd.toml.
# `lcd doctor` checks it, and `man lcd.toml` explains every key.

[display]
{size} # columns x rows, 8x1 to 40x4
{rom} # {doubt}a00, a02, st0b, cyrillic or hebrew; `lcd doctor --pattern` tells which
{controller} # ws0010 for an OLED
# split = true           # for a 16x1 whose right half stays blank
{wiring}{rest}"
    ))
}

fn one_light(line: u32) -> String {
    format!(
        r#"
# A backlight is an LED. Give it the series resistor that its datasheet asks for, or else 220 Ω.
# [backlight]
# line = {line:<15} # the line that switches it; or led = "NAME", a kernel LED
# active_low = true
"#
    )
}

/// With `pins`, the section is only a suggestion, so that no line is driven that was not given.
fn colours([white, red, green]: [u32; 3], pins: Option<&PinList>) -> String {
    let hash = if pins.is_some() { "# " } else { "" };
    format!(
        "
# Switch each cathode to ground through a transistor: it draws more than a line can sink.
# Give each its own series resistor, of the value that the datasheet asks for, or else 220 Ω.
{hash}[backlight]
{hash}white = {white}
{hash}red = {red}
{hash}green = {green}
# active_low = true
"
    )
}

fn other_sections(button: u32, [a, b]: [u32; 2]) -> String {
    format!(
        r#"
# [buttons]
# next = "GPIO{button}"        # any name, for a button from that line to ground

# [knobs]
# volume = ["GPIO{a}", "GPIO{b}"]  # any name, for an encoder's A and B (CLK and DT)

# [timing]
# oscillator_khz = 190   # lower it if characters go missing
# pulse = "2us"          # for long cables and level shifters

# [glyphs]
# "♥" = [0, 10, 31, 31, 14, 4, 0, 0]
"#
    )
}
