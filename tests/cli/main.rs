//! Black-box tests, which run the real `lcd` binary against its simulated panel. The `env` module
//! has the helpers that all of them use.

#![cfg(test)]

mod advice;
mod backlight;
mod best_effort;
mod boards;
mod buttons;
mod commands;
mod config;
mod config_output;
mod config_pins;
mod detach;
mod diagnosis;
mod env;
mod examples;
mod glyphs;
mod inputs;
mod manual;
mod mistaken_words;
mod notices;
mod outages;
mod panels;
mod pipes;
mod print;
mod program;
mod recipes;
mod record;
mod rows;
mod scroll;
mod setup;
mod sharing;
mod text;
mod watch;
mod watch_scripts;
