use anyhow::Result;

use crate::cli::options::Globals;

const EXAMPLES: &str = "\
Examples:
  # Hide the text for the night; scripts can keep printing
  lcd display off
  lcd display on";

/// Hide or show the text on the display, without erasing it
///
/// Later commands keep the setting. Text that is printed while the display is off appears when it
/// is switched on again. The backlight is not affected; use `lcd backlight` for that.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Whether the text is visible
    #[arg(ignore_case = true)]
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum State {
    On,
    Off,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        globals.open(&globals.load_config()?)?.frame(|canvas| {
            canvas.base().is_on = self.state == State::On;
            Ok(())
        })
    }
}
