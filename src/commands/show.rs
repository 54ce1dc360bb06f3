use std::io::{self, IsTerminal};

use anyhow::Result;

use crate::{
    options::Globals,
    render::View,
    sys::{console, uptime::Uptime},
};

const EXAMPLES: &str = "\
Examples:
  lcd show
  lcd show --format json | jq -r '.rows[0]'
  lcd show --format svg > screen.svg
  # Does the panel hold what it should?
  diff <(lcd show) <(lcd show --read)";

/// Print what the panel shows
///
/// This comes from the record that every command keeps, so it touches no line. Into a pipe, text is
/// exactly one line for each row, padded to the panel's width.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Characters, JSON, every dot as # or ., or a picture
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,

    /// Read the panel's own memory instead; on GPIO this needs rw and reads = true in the config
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
        let config = globals.load_config()?;
        if self.read {
            config.ensure_readable("`lcd show --read`")?;
        }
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
