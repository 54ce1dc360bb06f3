//! Runs the manual's player and home panel against Debian's own MPD and Mosquitto. Each server
//! listens only on a Unix socket in the test's directory.

use std::{fs, process::Command};

use crate::env::{Running, TestEnv, eventually, shipped};

const PANEL: &str = "[display]\nsize = '16x2'\n";

fn shell(env: &TestEnv, script: &str) -> Command {
    let mut command = env.program("sh");
    command.env("MPD_HOST", env.path("socket")).env("XDG_CONFIG_HOME", env.path(""));
    command.args(["-c", script]);
    command
}

fn run(env: &TestEnv, script: &str) -> String {
    Running::of(&mut shell(env, script)).finish().0
}

/// Returns a WAV file with ten minutes of silence.
fn silence() -> Vec<u8> {
    let length: u32 = 600 * 8000;
    let format = [16, 0x0001_0001, 8000, 8000, 0x0008_0001].map(u32::to_le_bytes).concat();
    let (whole, data) = ((length + 36).to_le_bytes(), length.to_le_bytes());
    [b"RIFF", &whole[..], b"WAVEfmt ", &format, b"data", &data, &vec![128; length as usize]]
        .concat()
}

fn start_mpd(env: &TestEnv) -> Running {
    let home = env.path("").display().to_string();
    fs::create_dir(env.path("music")).unwrap();
    env.write("music/A title that is too long.wav", silence());
    let config = format!(
        "music_directory \"{home}music\"\ndb_file \"{home}db\"\nbind_to_address \"{home}socket\"\n\
         zeroconf_enabled \"no\"\n\
         audio_output {{\ntype \"null\"\nname \"none\"\nmixer_type \"software\"\n}}\n"
    );
    env.write("mpd.conf", config);
    let mpd = Running::of(&mut shell(env, "exec mpd --no-daemon --stderr mpd.conf 2>log"));
    eventually("MPD", || shell(env, "mpc").output().unwrap().status.success());
    run(env, "mpc update --wait && mpc add / && mpc volume 50");
    mpd
}

#[test]
#[ignore = "it needs Debian's packages mpd and mpc; .ci/run installs those and runs it"]
fn the_player_follows_mpd() {
    let env = TestEnv::with_config(PANEL);
    let mpd = start_mpd(&env);
    let player = Running::of(&mut shell(&env, &format!("exec '{}'", shipped("examples/music.sh"))));
    env.await_row(1, "■ Stopped");
    run(&env, "mpc play");
    eventually("the title's end", || {
        let row = &env.rows()[0];
        row.starts_with("▶ ") && row.contains("long.wav") && row.contains(" 0:")
    });
    run(&env, "mpc pause && mpc seek 5:00");
    eventually("the pause", || env.rows()[0].starts_with("⏸ ") && env.rows()[0].ends_with(" 5:00"));
    env.await_row(2, "████████");
    // The volume keeps changing, so that the test cannot miss a notice that is soon over.
    let mut volumes = (51..=99).cycle();
    eventually("the volume", || {
        run(&env, &format!("mpc volume {}", volumes.next().unwrap()));
        let row = &env.rows()[1];
        row.starts_with("Vol ████") && row.ends_with('%')
    });
    env.await_row(2, "████████");

    mpd.terminate();
    eventually("the mark", || env.rows() == ["--", ""]);
    // This returns only once every process of the player has closed its stderr.
    player.terminate();
}

#[test]
#[ignore = "it needs Debian's packages mpd and mpc; .ci/run installs those and runs it"]
fn the_players_knob_sets_the_volume() {
    let env = TestEnv::with_config(format!("{PANEL}[knobs]\nvolume = [5, 6]"));
    let _mpd = start_mpd(&env);
    let mut player = shell(&env, &format!("exec '{}'", shipped("examples/music.sh")));
    let player = Running::of(player.env("LCD_SIM", "turn=volume:5,turn=volume:-2"));
    eventually("the volume", || run(&env, "mpc volume").ends_with(" 56%\n"));
    player.terminate();
}

#[test]
#[ignore = "it needs Debian's mosquitto and mosquitto-clients; .ci/run installs those and runs it"]
fn the_home_panel_follows_its_broker() {
    let env = TestEnv::with_config(PANEL);
    let socket = env.path("socket").display().to_string();
    env.write("broker.conf", format!("listener 0 {socket}\nallow_anonymous true\nuser root\n"));
    for client in ["mosquitto_sub", "mosquitto_pub"] {
        env.write(client, format!("--unix {socket}\n"));
    }
    let _broker = Running::of(&mut shell(&env, "exec /usr/sbin/mosquitto -c broker.conf 2>log"));
    let publish = |words: &str| shell(&env, &format!("mosquitto_pub -t home/{words}")).output();
    eventually("the broker", || publish("inside -r -m 99").unwrap().status.success());

    let manual = fs::read_to_string(shipped("docs/display.md")).unwrap();
    let recipe =
        manual.split("```").find(|part| part.starts_with("sh\n") && part.contains("home/"));
    let recipe = recipe.unwrap().replacen("sh\n", "", 1).replace("--stale 10m", "--stale 3s");
    let _panel = Running::of(&mut shell(&env, &recipe));
    let send_until = |words: &str, row: usize, text: &str| {
        eventually(text, || {
            publish(words).unwrap().status.success() && env.rows()[row - 1] == text
        });
    };
    send_until("outside -m -3", 2, "Outside     -3°C");
    eventually("both marks", || {
        let rows = env.rows();
        assert!(!rows[0].contains("99"), "a retained reading may be of any age");
        rows == ["--", "--"]
    });
    send_until("inside -m 21.5", 1, "Inside    21.5°C");
    send_until("alarm -m SMOKE", 1, "SMOKE");
    send_until("outside -m 4", 1, "SMOKE");
    eventually("the alarm to go", || {
        let is_sent = publish("alarm -m off").is_ok() && publish("outside -m 4").is_ok();
        is_sent && env.rows()[1] == "Outside      4°C"
    });

    for (hour, state) in [("22", "off"), ("7", "on")] {
        let job =
            manual.lines().find_map(|line| line.strip_prefix(&format!("0 {hour} * * * root ")));
        run(&env, job.unwrap());
        assert_eq!(env.record()["backlight"], state);
    }
}
