use std::io::{self, IsTerminal};

use anyhow::Result;

use crate::{
    cli::options::Globals,
    screen::render::View,
    sys::{console, uptime::Uptime},
};

const EXAMPLES: &str = "\
Examples:
  lcd show
  lcd show --format json | jq -r '.rows[0]'
  lcd show --format svg > screen.svg
  # Check that the panel's memory matches lcd's copy of the screen
  diff <(lcd show) <(lcd show --read)";

/// Print what the panel shows
///
/// The output comes from the copy of the screen that every lcd command keeps up to date, so the
/// panel itself is not accessed unless you give --read. When stdout is not a terminal, the text
/// format has exactly one line for each row, padded with spaces to the panel's width.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The output format: plain text, JSON, every dot drawn as "#" or ".", or an SVG image
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,

    /// Read the panel's own memory instead of lcd's copy of the screen
    ///
    /// During a read the panel drives the data lines at 5 V, which can destroy a 3.3 V board. On
    /// GPIO, the config must give the line of the panel's R/W pin as "rw", and must say "reads =
    /// true" to confirm that the data lines can take that voltage.
    #[arg(long)]
    read: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dots,
    Svg,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = if self.read {
            globals.load_config_for_reads("`lcd show --read`")?
        } else {
            globals.load_config()?
        };
        let mut session = globals.open(&config)?;
        session.preview.is_hidden = true;
        let (screen, notices) = session.transact(|transaction| {
            let notices = transaction.record.notices.clone();
            Ok((if self.read { transaction.read()? } else { transaction.screen() }, notices))
        })?;

        let view = View { screen: &screen, rom: &config.charset.rom };
        console::write(&match self.format {
            Format::Text if io::stdout().is_terminal() => view.framed(true),
            Format::Text => view.text(),
            Format::Json => view.json(&notices, Uptime::now()),
            Format::Dots => view.dots(),
            Format::Svg => view.svg(),
        })
    }
}
