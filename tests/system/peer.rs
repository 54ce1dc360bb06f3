//! A benchmark, which `benches/peer` runs: the default display beside LCDproc's.

use std::{thread, time::Duration};

use lcd_system_test::Guest;

const WARM_UP: Duration = Duration::from_secs(30);
/// This holds a whole number of each sample page's interval, and of rounds.
const MEASURED: Duration = Duration::from_secs(240);

/// LCDd on the usual backpack, at its own address. All else is at its default.
const START_BOTH: &str = "
apt-get install -y /home/pi/target/dist/lcd_*_amd64.deb
modprobe i2c-dev
printf '%s\\n' '[display]' size=20x4 '[i2c]' >/etc/lcd.toml
printf '%s\\n' '[server]' Driver=hd44780 DriverPath=/usr/lib/x86_64-linux-gnu/lcdproc/ \
  Bind=127.0.0.1 ServerScreen=no '[hd44780]' ConnectionType=i2c Device=/dev/i2c-1 Port=0x26 \
  Size=20x4 Backlight=yes BacklightInvert=yes i2c_line_RS=0x01 i2c_line_RW=0x02 i2c_line_EN=0x04 \
  i2c_line_BL=0x08 i2c_line_D4=0x10 i2c_line_D5=0x20 i2c_line_D6=0x40 i2c_line_D7=0x80 >/tmp/LCDd.conf
systemd-run --unit peer sh -c 'LCDd -f -c /tmp/LCDd.conf & sleep 5; exec lcdproc -f C M K D'
systemctl start lcd-watch
";

/// The CPU time that each unit's control group has used, which includes all its processes.
fn cpu_times(guest: &mut Guest) -> [Duration; 2] {
    ["lcd-watch", "peer"].map(|unit| {
        let stat = guest.root(&format!("cat /sys/fs/cgroup/system.slice/{unit}.service/cpu.stat"));
        Duration::from_micros(stat.split_whitespace().nth(1).unwrap().parse().unwrap())
    })
}

fn main() {
    let panels = ["[display]\nsize = 20x4\n[i2c]", "[display]\nsize = 20x4\n[i2c]\naddress = 0x26"];
    let mut guest = Guest::boot(&panels);
    guest.root(START_BOTH);
    guest.shows("kitchen");
    thread::sleep(WARM_UP);
    let before = cpu_times(&mut guest);
    thread::sleep(MEASURED);
    let after = cpu_times(&mut guest);

    for panel in &guest.board().panels {
        let rows = panel.rows();
        assert!(rows.iter().all(|row| !row.contains('░')), "both must be drawing: {rows:?}");
        println!("{rows:#?}");
    }
    let [own, peer] = [0, 1].map(|unit| (after[unit] - before[unit]).div_duration_f64(MEASURED));
    println!("lcd-watch with the sample pages  {:.2}% of the CPU", own * 100.0);
    println!("LCDd with lcdproc C M K D        {:.2}% of the CPU", peer * 100.0);
    println!("ratio                            {:.2}", own / peer);
}
