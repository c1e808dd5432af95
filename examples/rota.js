// A week's rota: cover every shift, rest after a night, then share the work fairly and grant wishes.
import { and, max, min, Model, not, sum } from "@qp/solver";

const nurses = ["Ann", "Bo", "Cy", "Di", "Ed"];
const days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const needed = { day: 2, night: 1 };
const shifts = Object.keys(needed);
const wishesOff = { Ann: ["Mon", "Sat"], Bo: ["Sat"], Cy: ["Sat", "Sun"], Ed: ["Wed"] };

const model = new Model("rota");
const works = model.binaries("works", [nurses, days, shifts]);
const onDuty = (nurse, day) => sum(Object.values(works[nurse][day]));

for (const day of days) {
  for (const shift of shifts) {
    const staff = sum(nurses.map((nurse) => works[nurse][day][shift]));
    model.constrain(`cover ${day} ${shift}`, staff.equals(needed[shift]));
  }
}
for (const nurse of nurses) {
  days.forEach((day, d) => {
    model.constrain(onDuty(nurse, day).atMost(1));
    const lastNight = works[nurse][days.at(d - 1)].night;
    model.constrain(works[nurse][day].day.equals(0), { when: lastNight });
  });
}

const loads = nurses.map((nurse) => sum(days.map((day) => onDuty(nurse, day))));
const spread = max(loads).minus(min(loads));
const refused = sum(
  Object.entries(wishesOff).flatMap(([nurse, off]) => off.map((day) => onDuty(nurse, day))),
);
const singleNights = sum(
  nurses.flatMap((nurse) => {
    const nights = days.map((day) => works[nurse][day].night);
    return nights.map((night, d) => and(not(nights.at(d - 1)), night, not(nights[(d + 1) % 7])));
  }),
);
model.minimize([spread, refused, singleNights]);

const solution = model.solve();
const [gap, unmet, single] = solution.values([spread, refused, singleNights]);
console.log(`${solution.status}: spread ${gap}, ${unmet} wishes refused, ${single} single nights`);
for (const [nurse, week] of Object.entries(solution.values(works))) {
  const letters = days.map((day) => (week[day].day ? "D" : week[day].night ? "N" : "."));
  console.log(letters.join(" "), nurse);
}
