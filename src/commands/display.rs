use anyhow::Result;

use crate::options::Globals;

const EXAMPLES: &str = "\
Examples:
  # Dark for the night; scripts can go on printing
  lcd display off
  lcd display on";

/// Hide or show the content without losing it
///
/// The setting lasts through later commands.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Whether the content is shown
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
