namespace RuinService.Core.Engines.Simulation;

/// <summary>Paths from one height, under premiums that depend on the height. Each event is drawn under the twist of the zone where its wait begins.</summary>
internal sealed class LayerWalker(Cohort cohort, Band band)
    : Walker(cohort, band.From, band.To, height => band.Tilt.LogScale(height, cohort.States), band.IsTilted ? 1024 : 400)
{
    private readonly Flow _flow = new(cohort.Problem.Process);
    private readonly double _end = Scales.End(cohort.Problem.Horizon);

    protected override void Finish(ref Walk walk, Tally tally)
    {
        double start = Heights[0], height = start, floor = start - Threshold(walk);
        Tilt.Zone zone = band.Tilt.At(start);
        for (EventLaw law = zone.Opening ?? zone.Events; ; law = band.Tilt.At(height).Events)
        {
            PathEvent next = law.Draw(walk.State, ref walk.Random);
            if ((walk.Time += next.Wait) > _end || double.IsInfinity(walk.Time))
            {
                return;
            }

            double before = _flow.After(height, walk.State, next.Wait);
            (height, walk.State) = (before - next.Loss, next.To);
            walk.LogWeight += next.LogWeight;
            if (height < floor)
            {
                tally.Claim(0, Weight(walk, 0), before, -height, next.Class);
                return;
            }

            height = Math.Max(height, 0);
            walk.Loss = start - height;
            if (++walk.Events % ReviewPeriod == 0 && !Review(ref walk, band.LogRisk(height, walk.State, walk.Time), tally))
            {
                return;
            }
        }
    }
}
