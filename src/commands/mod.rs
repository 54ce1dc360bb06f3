//! A file for each subcommand: its flags, its help, and which of the parts below it puts together.

pub mod backlight;
pub mod bar;
pub mod busy;
pub mod buttons;
pub mod cgram_load;
pub mod clear;
pub mod config;
pub mod cursor;
pub mod display;
pub mod doctor;
pub mod init;
pub mod print;
pub mod raw;
pub mod scroll;
pub mod show;
pub mod watch;
