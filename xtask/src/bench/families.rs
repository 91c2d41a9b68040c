//! Families of fleets with counters, as JSON models.

use serde_json::{Map, Value, json};

/// A model while its groups and counters are added.
pub(super) struct Fleet {
    pub(super) name: String,
    groups: Vec<Group>,
    counters: Vec<Value>,
}

/// Agents start in the source of the first transition, which is the only marked state.
struct Group {
    name: String,
    agents: u32,
    /// Source, event and target.
    transitions: Vec<[String; 3]>,
    controllable: Vec<String>,
}

/// A star marks an event as uncontrollable.
const MACHINE: &str = "idle start busy, busy *finish idle";

impl Fleet {
    fn named(name: String) -> Self {
        Self { name, groups: Vec::new(), counters: Vec::new() }
    }

    /// Pools of machines in series, with buffers between them.
    pub(super) fn stages(pools: u32, buffer: u32) -> Self {
        Self::named(format!("stages {pools} {buffer}")).series(pools, 1000, MACHINE, buffer)
    }

    /// Stages whose machines break down, and wait for one of a shared crew.
    pub(super) fn repair(pools: u32, buffer: u32, crew: u32) -> Self {
        let life = format!("{MACHINE}, busy *break down, down repair fixing, fixing *fixed idle");
        let mut line = Self::named(format!("repair {pools} {buffer} {crew}"));
        line = line.series(pools, 10, &life, buffer);
        let visit = |pool| [(format!("m{pool}.repair"), 1), (format!("m{pool}.fixed"), -1)];
        line.counter("crew", crew, (0..pools).flat_map(visit));
        line
    }

    /// Robots, pickers, packers and chargers, as in the tutorial.
    pub(super) fn warehouse(shelves: u32, conveyor: u32, bays: u32, grid: u32) -> Self {
        let mut house = Self::named(format!("warehouse {shelves} {conveyor} {bays} {grid}"));
        let work = "parked fetch fetching, fetching *deliver returning, returning *park parked";
        let charge = "parked *battery_low flat, flat dock docked, docked undock parked";
        house.group("robot", 400, &format!("{work}, {charge}"));
        house.group("picker", 120, MACHINE);
        house.group("packer", 60, MACHINE);
        house.group("charger", 100, MACHINE);
        house.buffer("shelves", shelves, "robot.deliver", "picker.start");
        house.buffer("conveyor", conveyor, "picker.finish", "packer.start");
        house.buffer("bays", bays, "robot.dock", "robot.undock");
        house.buffer("uncharged", bays, "robot.dock", "charger.start");
        house.buffer("charged", bays, "charger.finish", "robot.undock");
        house.buffer("grid", grid, "charger.start", "charger.finish");
        house
    }

    /// Cars that come and go as they like, behind one barrier.
    pub(super) fn carpark(places: u32) -> Self {
        let mut park = Self::named(format!("carpark {places}"));
        let visit = "away *arrive gate, gate enter ramp, ramp *park parked, \
                     parked *unpark exiting, exiting *leave away";
        park.group("car", 100_000, visit);
        park.buffer("places", places, "car.enter", "car.leave");
        park
    }

    /// Four kinds of charger that share one supply of power.
    pub(super) fn chargers(kilowatts: u32) -> Self {
        let (mut site, mut draws) = (Self::named(format!("chargers {kilowatts}")), Vec::new());
        for rating in [7, 11, 22, 50] {
            let name = format!("kw{rating}");
            site.group(&name, 100, "free *plug waiting, waiting on charging, charging *off free");
            draws.extend([(format!("{name}.on"), rating), (format!("{name}.off"), -rating)]);
        }
        site.counter("power", kilowatts, draws);
        site
    }

    /// Vehicles on a one-way ring of zones.
    pub(super) fn ring(zones: u32, capacity: u32) -> Self {
        let mut ring = Self::named(format!("loop {zones} {capacity}"));
        ring.travellers("agv", 1000, &[&through_zones(0..zones)]);
        (0..zones).for_each(|zone| ring.resource(&format!("z{zone}"), capacity));
        ring
    }

    /// A single track that trains use both ways, with a passing place in every third block.
    pub(super) fn rail(blocks: u32) -> Self {
        let mut track = Self::named(format!("rail {blocks}"));
        track.travellers("east", 100, &[&through_zones(0..blocks)]);
        track.travellers("west", 100, &[&through_zones((0..blocks).rev())]);
        (0..blocks).for_each(|at| track.resource(&format!("z{at}"), 1 + u32::from(at % 3 == 1)));
        track
    }

    /// A grid of cells for one robot each, crossed from corner to corner, and never northwards.
    pub(super) fn floor(width: u32, height: u32) -> Self {
        let mut floor = Self::named(format!("floor {width} {height}"));
        let cell = |x: u32, y: u32| format!("c{x}x{y}");
        let cells = || (0..width).flat_map(|x| (0..height).map(move |y| (x, y)));
        let mut routes = vec!["dock c0x0".to_owned(), cell(width - 1, height - 1) + " dock"];
        for (x, y) in cells() {
            let near = [(x + 1, y), (x.wrapping_sub(1), y), (x, y + 1)].into_iter();
            let inside = near.filter(|&(x, y)| x < width && y < height);
            routes.extend(inside.map(|to| format!("{} {}", cell(x, y), cell(to.0, to.1))));
        }
        floor.travellers("robot", 100, &Vec::from_iter(routes.iter().map(String::as_str)));
        cells().for_each(|(x, y)| floor.resource(&cell(x, y), 1));
        floor
    }

    /// Uzam's manufacturing cell (2002).
    pub(super) fn cell() -> Self {
        let mut cell = Self::named("cell".to_owned());
        cell.travellers("p1", 6, &["out R1 M1 R1_again M3 R2 out", "R1 M2 R1_again"]);
        cell.travellers("p2", 6, &["out R2 M4 R1 M2 R1_again out"]);
        ["R1", "R2", "M1", "M2", "M3", "M4"].iter().for_each(|name| cell.resource(name, 1));
        cell
    }

    /// The flexible shop of Ezpeleta, Colom and Martínez (1995).
    pub(super) fn shop(machine: u32, robot: u32) -> Self {
        let mut shop = Self::named(format!("shop {machine} {robot}"));
        shop.travellers("p1", 100, &["out R2 M2 R2_again out"]);
        shop.travellers("p2", 100, &["out R1 M1 R2 M2 R3 out", "R1 M3 R2_again M4 R3"]);
        shop.travellers("p3", 100, &["out R3 M4 R2 M3 R1 out"]);
        (1..=3).for_each(|at| shop.resource(&format!("R{at}"), robot));
        (1..=4).for_each(|at| shop.resource(&format!("M{at}"), machine));
        shop
    }

    /// Pairs of machines that have nothing to do with each other.
    pub(super) fn pairs(groups: u32) -> Self {
        let mut hall = Self::named(format!("pairs {groups}"));
        (0..groups).for_each(|at| hall.group(&format!("m{at}"), 2, MACHINE));
        hall
    }

    pub(super) fn to_json(&self) -> Value {
        let group = |Group { name, agents, transitions, controllable }: &Group| {
            let home = &transitions[0][0];
            json!({"name": name, "agents": agents, "initial": home, "marked": [home],
                   "controllable": controllable, "transitions": transitions})
        };
        let mut model =
            json!({"name": self.name, "groups": Vec::from_iter(self.groups.iter().map(group))});
        if !self.counters.is_empty() {
            model["counters"] = json!(self.counters);
        }
        model
    }

    fn series(mut self, pools: u32, agents: u32, transitions: &str, buffer: u32) -> Self {
        (0..pools).for_each(|at| self.group(&format!("m{at}"), agents, transitions));
        for (from, to) in (0..).zip(1..pools) {
            let (fill, drain) = (format!("m{from}.finish"), format!("m{to}.start"));
            self.buffer(&format!("b{from}"), buffer, &fill, &drain);
        }
        self
    }

    /// `text` lists the transitions as in [`MACHINE`].
    fn group(&mut self, name: &str, agents: u32, text: &str) {
        let words: Vec<&str> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let steps = words.as_chunks::<3>().0.iter();
        let controllable = steps.clone().map(|step| step[1]).filter(|e| !e.starts_with('*'));
        self.groups.push(Group {
            name: name.to_owned(),
            agents,
            controllable: controllable.map(str::to_owned).collect(),
            transitions: steps.map(|step| step.map(|word| word.replace('*', ""))).collect(),
        });
    }

    /// A group whose agents follow `routes`, each a list of states, by controllable events.
    fn travellers(&mut self, name: &str, agents: u32, routes: &[&str]) {
        let legs = routes.iter().flat_map(|route| route.split(' ').zip(route.split(' ').skip(1)));
        let text: String = legs.map(|(from, to)| format!("{from} {from}_{to} {to}, ")).collect();
        self.group(name, agents, &text);
    }

    fn counter(
        &mut self,
        name: &str,
        capacity: u32,
        changes: impl IntoIterator<Item = (String, i32)>,
    ) {
        let changes: Map<_, _> = changes.into_iter().map(|(e, by)| (e, by.into())).collect();
        self.counters.push(json!({"name": name, "capacity": capacity, "changes": changes}));
    }

    fn buffer(&mut self, name: &str, capacity: u32, fill: &str, drain: &str) {
        self.counter(name, capacity, [(fill.to_owned(), 1), (drain.to_owned(), -1)]);
    }

    /// A counter of the agents whose state is `name`, or `name` for a second time.
    fn resource(&mut self, name: &str, capacity: u32) {
        let holds = |state: &str| i32::from(state.trim_end_matches("_again") == name);
        let mut changes = Vec::new();
        for group in &self.groups {
            for [from, event, to] in &group.transitions {
                changes.push((format!("{}.{event}", group.name), holds(to) - holds(from)));
            }
        }
        self.counter(name, capacity, changes.into_iter().filter(|(_, by)| *by != 0));
    }
}

/// The route from the depot and back to it.
fn through_zones(zones: impl Iterator<Item = u32>) -> String {
    format!("depot {}depot", zones.map(|zone| format!("z{zone} ")).collect::<String>())
}
