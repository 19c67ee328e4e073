"""One simulation, year by year. Row ``t`` is the season that ends in November of ``start_year + t``."""

from types import SimpleNamespace

from tests.reference import population, surveys
from tests.reference.fishery import Season
from tests.reference.managers import Managers
from tests.reference.population import Recruitment, spawners, weigh


class Future:
    """``d`` holds this simulation's parameter draw, and ``noise`` its random numbers by source, row and column."""

    def __init__(self, settings, info, d, noise):
        self.settings, self.d, self.noise, self.start_year = settings, d, noise, info.start_year
        model = settings.model
        self.facts = info.known if model.known_data else {}
        self.movement = info.movement if model.movement == "as-model" else model.movement
        kind = info.recruitment if model.recruitment == "as-model" else model.recruitment
        self.recruitment = [population.sardine_recruitment(kind, j, d, noise) for j in range(info.components)]
        self.anchovy_recruitment = Recruitment(
            "beverton-holt", d.anchovy_a, d.anchovy_b, d.anchovy_sigma, d.anchovy_correlation, d.anchovy_residual
        )
        self.juvenile_m, self.adult_m = self.mortality("juvenile", 0), self.mortality("adult", 1)
        self.sardine, self.anchovy = [list(numbers) for numbers in d.numbers], list(d.anchovy_numbers)
        self.managers = Managers(settings.rule, info.start_year)

    def known(self, t):
        return self.facts.get(str(self.start_year + t), {}) if t <= self.settings.model.years else {}

    def mortality(self, stage, column):
        median, sd, start = (getattr(self.d, f"{stage}_mortality{part}") for part in ("", "_sd", "_residual"))
        normals, stress = [row[column] for row in self.noise.mortality], self.settings.model.stress
        rates = population.mortality_by_year(median, sd, self.d.mortality_correlation, start, normals)
        return [
            rate * stress.mortality_factor if self.start_year + t >= stress.mortality_start else rate
            for t, rate in enumerate(rates)
        ]

    def anchovy_mortality(self, t):
        stress = self.settings.model.stress
        factor = stress.anchovy_mortality_factor if self.start_year + t >= stress.mortality_start else 1.0
        return self.d.anchovy_juvenile_mortality * factor, self.d.anchovy_adult_mortality * factor

    def is_held(self, t, kind, fact):
        if t == 0 or fact in self.known(t):
            return True
        options = vars(self.settings.model.surveys)
        chance, named, schedule = (options[f"{kind}_{part}"] for part in ("missed", "missed_years", "schedule"))
        return surveys.is_held(self.start_year + t, getattr(self.noise, f"{kind}_missed")[t], chance, named, schedule)

    def cv_factor(self, kind):
        options = vars(self.settings.model.surveys)
        return options["cv_factor"] * options[f"{kind}_cv_factor"]

    def drift(self, t):
        stress, year = self.settings.model.stress, self.start_year + t
        return (1 + stress.survey_drift) ** (year - stress.survey_start + 1) if year >= stress.survey_start else 1.0

    def project(self):
        d, managers = self.d, self.managers
        managers.tac[self.start_year] = d.previous_sardine_tac
        managers.anchovy_tac[self.start_year] = d.previous_anchovy_tac
        november = self.november(0)
        years = {self.start_year + t: self.year(t) for t in range(1, self.settings.model.years + 1)}
        return SimpleNamespace(start=self.unchanging() | {f"initial_{k}": v for k, v in november.items()}, years=years)

    def year(self, t):
        d, y, managers, known = self.d, self.start_year + t, self.managers, self.known(t)
        season = Season(self, t)
        initial = as_really_set(managers.limits(y), known, final=False)
        sardine_recruits, anchovy_recruits = season.until_survey(initial)
        if "recruits" in known:
            sardine_recruits, anchovy_recruits = known["recruits"][: len(self.sardine)], known["recruits"][2]
        else:
            sardine_recruits, anchovy_recruits = surveys.recruit_survey(
                d,
                self.noise.recruit_survey[t],
                self.drift(t),
                sardine_recruits,
                anchovy_recruits,
                self.cv_factor("recruit"),
            )
        recruits_held = self.is_held(t, "recruit", "recruits")
        june = season.june_report(sardine_recruits[0], anchovy_recruits) if recruits_held else None
        if not recruits_held:
            sardine_recruits, anchovy_recruits = [0.0], 0.0
        final = as_really_set(managers.limits(y, june), known, final=True)
        sardine_catch, anchovy_catch, figures = season.whole_year(final)

        managers.tac[y], managers.west_tac[y], managers.anchovy_tac[y] = final.tac, final.west_tac, final.anchovy
        managers.proportion[y] = final.proportion
        managers.awarded[y] = final
        fell_short = season.fell_short and sum(figures["catch"]) > 0
        managers.west_share[y] = figures["catch"][0] / sum(figures["catch"]) if fell_short else season.share

        self.sardine = [
            population.age_sardine(numbers, catch, self.juvenile_m[t], self.adult_m[t], d.plus_group)
            for numbers, catch in zip(self.sardine, sardine_catch, strict=True)
        ]
        self.anchovy = population.age_anchovy(self.anchovy, anchovy_catch, *self.anchovy_mortality(t))
        moved = 0.0
        if len(self.sardine) == 2:
            fixed = self.settings.model.fixed_movement
            moved = population.movement(self.movement, fixed, d, self.noise, t, *self.biomass)
            population.move(*self.sardine, moved, d.older_movement_ratio)

        return (
            figures
            | self.november(t)
            | {
                "movement": moved,
                "survey_recruits": [*sardine_recruits, 0.0][:2],
                "anchovy_survey_recruits": anchovy_recruits,
                "recruit_survey_held": recruits_held,
                "tac_stood": final.stood,
                "tac_before_flags": final.before_flags,
                "tac_initial": initial.tac,
                "tac": final.tac,
                "tac_proportion": final.proportion,
                "preventative_flag": final.preventative,
                "penalty_flag": final.red,
                "green_flag": final.green,
                "sardine_tab_with_anchovy": final.with_anchovy,
                "anchovy_tac_initial": initial.anchovy,
                "anchovy_tac": final.anchovy,
            }
        )

    def november(self, t):
        """Spawn, recruit, weigh and survey."""
        d, y, managers = self.d, self.start_year + t, self.managers
        ssb = [spawners(numbers, d.weight[j], d.maturity[j]) for j, numbers in enumerate(self.sardine)]
        anchovy_ssb = spawners(self.anchovy, d.anchovy_weight, d.anchovy_maturity)
        p = self.settings.model.south_spawner_share
        if p is None:
            p = d.south_spawner_share
        effective = [ssb[0] + p * ssb[1], (1 - p) * ssb[1]] if len(ssb) == 2 else [ssb[0], 0.0]
        self.recruit(t, effective, anchovy_ssb)
        self.biomass = [weigh(numbers, d.weight[j]) for j, numbers in enumerate(self.sardine)]
        anchovy_biomass = weigh(self.anchovy, d.anchovy_weight)

        # Gap: a single stock lies on either side of Cape Agulhas in a random proportion.
        west = population.with_logit_error(d.west_fraction, d.west_fraction_sd * self.noise.west_fraction[t][0])

        def by_area(values):
            return list(values) if len(values) == 2 else [west * values[0], (1 - west) * values[0]]

        self.west_biomass = by_area(self.biomass)[0]
        if "november" in self.known(t):
            *seen, anchovy_seen = self.known(t)["november"]
        else:
            eta = self.noise.november_survey[t]
            seen, anchovy_seen = surveys.november_survey(
                d, eta, self.drift(t), self.biomass, anchovy_biomass, self.cv_factor("november")
            )
        held = self.is_held(t, "november", "november")
        if held:
            managers.surveys[y] = *by_area(seen), anchovy_seen
        *seen, anchovy_seen = managers.surveys[max(managers.surveys)]
        managers.read_surveys(y)
        return {
            "numbers": list(zip(*map(by_area, zip(*self.sardine, strict=True)), strict=True)),
            "biomass": by_area(self.biomass),
            "adult_biomass": sum(weigh(numbers, d.weight[j], 1) for j, numbers in enumerate(self.sardine)),
            "ssb": by_area(ssb),
            "effective_ssb": effective,
            "survey_biomass": seen,
            "november_survey_held": held,
            "anchovy_biomass": anchovy_biomass,
            "anchovy_adult_biomass": weigh(self.anchovy, d.anchovy_weight, 1),
            "anchovy_ssb": anchovy_ssb,
            "anchovy_recruits": self.anchovy[0],
            "anchovy_survey_biomass": anchovy_seen,
        }

    def recruit(self, t, effective, anchovy_ssb):
        """Age 0 is given by the model, or shrunk from next year's known survey, or drawn."""
        d, model, known, omega = self.d, self.settings.model, self.known(t + 1), self.noise.recruitment[t]
        stress = model.stress
        into_run = self.start_year + t - stress.recruitment_start
        poor = into_run >= 0 and (stress.recruitment_lasts or into_run < stress.recruitment_years)
        for j, (numbers, process) in enumerate(zip(self.sardine, self.recruitment, strict=True)):
            if numbers[0] > 0:
                process.observe(effective[j], numbers[0])
            elif "recruits" in known:
                surveyed = surveys.sardine_recruits_from_survey(d, known, j, self.juvenile_m[t + 1], self.drift(t + 1))
                numbers[0] = process.shrink(effective[j], *surveyed)
            else:
                numbers[0] = process.draw(t, effective[j], omega[j], model.bias_correction)
                if poor:
                    numbers[0] *= stress.recruitment_factor
        process = self.anchovy_recruitment
        if self.anchovy[0] > 0:
            process.observe(anchovy_ssb, self.anchovy[0])
        elif "recruits" in known:
            surveyed = surveys.anchovy_recruits_from_survey(d, known, self.anchovy_mortality(t + 1)[0])
            self.anchovy[0] = process.shrink(anchovy_ssb, *surveyed)
        else:
            self.anchovy[0] = process.draw(t, anchovy_ssb, omega[2], model.bias_correction)
            if poor:
                self.anchovy[0] *= stress.anchovy_recruitment_factor

    def effective_spawners_of_2007(self):
        d, p = self.d, self.settings.model.south_spawner_share
        if p is None or len(self.sardine) == 1:
            return d.risk_threshold
        west = d.risk_threshold / (1 + d.south_spawner_share * d.spawner_ratio_2007)
        south = west * d.spawner_ratio_2007
        return west + p * south

    def unchanging(self):
        d = self.d
        copied = ("biomass_threshold", "anchovy_threshold", "survey_bias", "anchovy_survey_bias")
        return {name: getattr(d, name) for name in copied} | {
            "risk_threshold": self.effective_spawners_of_2007(),
            "carrying_capacity": sum(
                process.unfished_biomass(
                    self.settings.model.bias_correction,
                    d.weight[j],
                    d.maturity[j],
                    d.juvenile_mortality,
                    d.adult_mortality,
                    d.plus_group,
                )
                for j, process in enumerate(self.recruitment)
            ),
            "anchovy_carrying_capacity": self.anchovy_recruitment.unfished_biomass(
                self.settings.model.bias_correction,
                d.anchovy_weight,
                d.anchovy_maturity,
                d.anchovy_juvenile_mortality,
                d.anchovy_adult_mortality,
            ),
        }


def as_really_set(limits, known, final):
    """Item i: the limits of a year that is already known replace the rule's, and no flag acts on them."""
    if "west_share" in known:
        limits.allowed_share, limits.imposed = (known["west_share"], known["west_share"]), 0.0
    if "sardine_tac" in known:
        tac = known["sardine_tac"] if final else known.get("sardine_initial", known["sardine_tac"])
        limits.tac, limits.before_flags, limits.small_tab = tac, tac, 0.07 * tac
        limits.preventative = limits.red = limits.green = False
        limits.proportion, limits.imposed = 1.0, 0.0
        limits.stood, limits.set_in, limits.uncut = False, None, None
        if limits.west_tac is not None:
            limits.west_tac = limits.allowed_share[0] * tac
    if "anchovy_tac" in known:
        limits.anchovy = known["anchovy_tac"] if final else known.get("anchovy_initial", known["anchovy_tac"])
        limits.uncut_anchovy = None
        limits.large_tab, limits.round_herring_tab, limits.anchovy_tab = 7.0, 1.0, 0.5  # OMP-14, Table 1
    if "tab_with_anchovy" in known:
        limits.with_anchovy = known["tab_with_anchovy"]
    return limits
