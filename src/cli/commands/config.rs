use std::{
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Result, ensure};
use clap::{ArgAction, ValueHint};

use crate::{
    cli::options::Globals,
    config::{
        self, Board, Config, Guess, I2cWiring, Module, PinList, Purpose, ST7032_NOTE,
        starter::{self, Starter},
    },
    hardware::bus::{gpio::soc::Soc, i2c::Target},
    hardware::hd44780::{Geometry, Size},
    panel::Buses,
    sys::{console, replace::Destination, signals},
};

const EXAMPLES: &str = "\
Examples:
  # For a panel with four wires, on I2C
  sudo lcd config --i2c --size 16x2 --output /etc/lcd.toml
  # For a panel on GPIO pins
  sudo lcd config --size 16x2 --output /etc/lcd.toml
  # For one that is wired from another guide: RS, E, and D4 to D7
  sudo lcd config --size 16x2 --pins 7,8,25,24,23,18 --output /etc/lcd.toml
  lcd config --module PC1602 --i2c --output ~/.config/lcd.toml
  # Only look at the config
  lcd config --board adafruit-plate";

/// Print or save a starter config file, with comments
///
/// The file works unchanged if the panel is wired as its comments describe. Save it as
/// /etc/lcd.toml or ~/.config/lcd.toml.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Use the settings of a known LCD module: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS
    ///
    /// The first few characters of the part number are enough. The character ROM is then that of
    /// the module's datasheet, and yours may differ. A whole ordering code chooses the ROM only if
    /// it names a character bank that lcd knows, as XA does in SC2004CSWB-XA-GB-G. Otherwise the
    /// config says "check this".
    #[arg(long, value_name = "NAME", value_parser = Module::named)]
    module: Option<Module>,

    /// The panel's columns and rows, such as 16x2 [default: that of --module or --board, or 20x4]
    #[arg(long)]
    size: Option<Size>,

    /// The GPIO lines of RS, E, D4, D5, D6 and D7 [default: 25,24,23,17,18,22]
    ///
    /// This is the order of Arduino's and Adafruit's libraries. Write each line as in the config: a
    /// number, which on a Raspberry Pi is the BCM number, or a name such as PIN26 (pin 26 of a Pi's
    /// header) or PA12. Tie R/W to ground. A 40x4 needs a seventh line, so edit its config instead.
    #[arg(long, value_name = "LINES", conflicts_with_all = ["i2c", "board"])]
    // After a space, the shell passes the rest of the list as further values.
    #[arg(num_args = 1.., action = ArgAction::Set)]
    pins: Option<Vec<String>>,

    /// Search for a panel on I2C, and put its bus and address in the config
    ///
    /// This needs permission to open /dev/i2c-*, so you may need sudo. The I2C buses of HDMI ports
    /// are skipped. The search only reads, and tells Adafruit's boards from the usual backpack
    /// where it can. With --sim, it searches the simulated bus.
    #[arg(long)]
    i2c: bool,

    /// Like --i2c, but for a known I2C board
    ///
    /// The boards are pcf8574, mjkdz, adafruit-backpack, adafruit-plate, plate-clone, grove,
    /// grove-rgb, grove-rgb-v5, waveshare, waveshare-rgb, dfrobot and dfrobot-rgb.
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,

    /// Write the config to this file instead of stdout
    ///
    /// The file is replaced in one step, and only on success. With --i2c or --board, that means
    /// that the address in the config has answered. A file with other contents is kept as FILE.bak,
    /// or as FILE.bak.2 and so on if that exists.
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let output = self.output.as_deref().filter(|&path| path != Path::new("-"));
        let destination = output.map(Destination::at).transpose()?;
        let pins = self.pins.as_ref().map(|words| PinList::parse(&words.join(" "))).transpose()?;
        let mut starter = Starter { module: self.module, size: self.size, i2c: None, pins };
        let mut obstacles = Vec::new();
        if self.i2c || self.board.is_some() {
            let buses = self.buses(globals)?;
            let search = buses.search()?;
            let mut guess = Guess::new(self.board, &search);
            if let (None, Some(earlier)) = (self.board, output.and_then(config::i2c_panel_in)) {
                guess.keep(&earlier, &search);
            }
            if guess.answers.is_empty() {
                obstacles = search.obstacles;
                obstacles.extend(buses.advice_on_silence().map(String::from));
            }
            starter.i2c = Some(guess);
        }
        let text = starter::text(&starter)?;
        signals::check()?;
        match destination {
            Some(destination) => {
                let found = finding(starter.i2c.as_ref(), &obstacles, &destination)?;
                let done = destination.replace(text.as_bytes())?;
                let origin = if globals.simulation().is_some() { "in the simulator, " } else { "" };
                console::hint(format_args!("{origin}{found}; {done}"));
                hint_at_hiding_config(&destination);
            }
            None => print(&text, &obstacles)?,
        }

        if starter.i2c.as_ref().is_some_and(|guess| guess.is_doubtful) {
            console::hint(
                "the search could not be sure; read the comment on `address` in the config, and if \
                 an earlier config worked, keep its [i2c]",
            );
        }
        if starter.i2c.is_none() && starter.pins.is_none() && globals.simulation().is_none() {
            if let Some(advice) = Soc::of_this_machine().and_then(Soc::advice_on_pi_numbers) {
                console::hint(advice);
            }
        }
        if starter.assumes_size() {
            console::hint(
                "this config is for a 20x4; for another panel, add --size, as in --size 16x2",
            );
        }
        Ok(())
    }

    /// Returns the buses to search. Unless `--sim` names a board, the simulated bus has the one that
    /// is looked for.
    fn buses(&self, globals: &Globals) -> Result<Buses> {
        let mut buses = Buses { simulation: None, timeout: globals.lock_timeout() };
        if let Some(mut conditions) = globals.simulation() {
            let board = self.board.unwrap_or(Board::USUAL);
            conditions.board.get_or_insert(I2cWiring::of_board(board, board.address).into());
            let geometry = conditions.geometry.or(self.size.map(Geometry::plain));
            let config = Config::load(None, Purpose::Simulator(geometry), |_, _| {})?;
            buses.simulation = Some((conditions, Rc::new(config)));
        }
        Ok(buses)
    }
}

fn print(text: &str, obstacles: &[String]) -> Result<()> {
    console::write(text)?;
    if !obstacles.is_empty() {
        console::report(format_args!(
            "could not find the panel, so the config has the usual bus and address: {}",
            obstacles.join("\n  ")
        ));
    }
    Ok(())
}

/// Says what the config is for. Fails if that is an I2C address that has not answered.
fn finding(guess: Option<&Guess>, obstacles: &[String], file: &Destination) -> Result<String> {
    let Some(guess) = guess else { return Ok("the config is for a panel on GPIO lines".into()) };
    ensure!(
        guess.has_answered(),
        "could not find the panel, so {file} was not written: {}",
        why_not_found(guess, obstacles)
    );
    Ok(format!("found a chip at {}, and took it for {}", guess.target, guess.board.description))
}

/// Warns if the system's config has been written, but the user's own is read in its place.
fn hint_at_hiding_config(written: &Destination) {
    let own = config::of_invoking_user().filter(|own| own.exists());
    if let (Some(own), config::SYSTEM_CONFIG) = (own, written.to_string().as_str()) {
        console::hint(format_args!("{} is used before {written}; remove it", own.display()));
    }
}

fn why_not_found(guess: &Guess, obstacles: &[String]) -> String {
    match &guess.answers[..] {
        [] if !obstacles.is_empty() => obstacles.join("\n  "),
        [] => format!(
            "nothing answers at an address that {} can have; try --i2c without --board",
            guess.board.description
        ),
        [only] if only.address == Target::UNREADABLE => format!(
            "something answers at {only}, where several chips can be. For a Grove LCD add --board \
             grove, and for a backpack with a PCF8574A add --board pcf8574. {ST7032_NOTE}"
        ),
        several => {
            let places: Vec<String> = several.iter().map(Target::to_string).collect();
            format!(
                "something answers at {}; unplug the other chips and run this again, or leave out \
                 --output, and save the config yourself with the right `bus` and `address`",
                places.join(", and at ")
            )
        }
    }
}
