using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>Carries N up through a sweep, and judges from the last Legendre coefficients which cells are too wide.</summary>
/// <remarks>
/// Within the coverage an error counts against the local size of f. Beyond it, it counts as far as a path from the
/// greatest height would meet it. The mesh is high enough if f has stopped mattering halfway up the top layer.
/// </remarks>
/// <param name="slabs">Lowest first.</param>
/// <param name="coverage">Where accuracy is needed.</param>
/// <param name="unit">The size of a claim.</param>
/// <param name="levelsOff">Whether ruin is certain and not discounted, so that f tends to a constant and not to 0.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Survey(Slab[] slabs, Coverage coverage, double unit, bool levelsOff, CancellationToken cancellation)
{
    // N starts at 2^this, so that the rounding of an f near underflow is still a normal number.
    private const int Headroom = 200;
    private const double Underflow = 1e-305;

    // Of the tolerance, what may be left out above the mesh.
    private const double Negligible = 0.01;

    // A cell that magnifies the chance of escape more than this magnifies rounding too.
    private const double SteepestGrowth = 64;

    // Errors in the chance of escape are watched where lower cells magnify them more than this.
    private const double HarmlessGrowth = 16;

    private int _end;

    /// <summary>For each cell, 0 if it will do, and otherwise about a quarter of the bits that it lacks.</summary>
    public int[] Splits { get; } = new int[slabs.Length];

    /// <summary>The offset in the top layer from which nothing matters; infinite if there is none.</summary>
    public double Reach { get; private set; }

    public bool IsHighEnough => 2 * Reach <= Ceiling;

    public bool IsSatisfied => IsHighEnough && !Splits.AsSpan().ContainsAnyExcept(0);

    /// <summary>The offset at which the mesh ends.</summary>
    public double Ceiling => slabs[^1].Cell.Offset + slabs[^1].Cell.Width;

    /// <summary>Solves for a payoff, and notes the cells that fail it.</summary>
    public Profile Follow(Complex[] payoff)
    {
        double size = payoff.Largest();
        int exponent = size > 0 && double.IsFinite(size) ? Math.ILogB(size) - Headroom : 0;
        var profile = new Profile(exponent);
        Complex[] entering = payoff.Scaled(-exponent);
        double least = Math.Max(Math.ScaleB(Underflow, Headroom), Math.ScaleB(Underflow, -exponent)), reference = 0, logVisits = 0;
        (double Rate, double Unseen) decay = default;
        for (int i = 0; i < slabs.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (slab, cell) = (slabs[i], slabs[i].Cell);
            ComplexMatrix series = slab.Solve(entering, escapes: false);
            profile.Add(cell, series);
            double high = series.Cells.Largest(), noise = Noise(slab, Math.Max(high, slab.Gross(entering)));
            if (!double.IsFinite(noise))
            {
                throw new NumericalException("The equations of the layers overflow double precision.");
            }

            bool isBeyond = cell.Bottom > coverage.Highest;
            least = Math.Max(least, coverage.Depth * high);
            double floor = Math.Max(least, isBeyond ? reference : 0) * Math.Exp(Math.Min(700, Math.Clamp(-logVisits, 0, 300) + decay.Unseen));
            if (cell.Offset > 0 && IsInTopLayer(cell) && (isBeyond || !levelsOff) && Remainder(cell, series, noise) <= Negligible * coverage.Tolerance * floor)
            {
                (Reach, _end) = (Math.Max(Reach, cell.Offset), Math.Max(_end, i));
                return profile;
            }

            double low = Judge(i, series, floor, noise);
            (reference, logVisits) = isBeyond ? (reference, logVisits + Math.Log(slab.Passage + 1e-100)) : (low, 0);
            decay = Foresee(i, series.Row(0), decay);
            entering = slab.Leaving(entering, series);
        }

        (Reach, _end) = (double.PositiveInfinity, slabs.Length);
        return profile;
    }

    /// <summary>Notes the cells in which the chance of escape is too coarse for the profitable layers under a losing one.</summary>
    /// <remarks>
    /// There f is flat to all its digits, and shows nothing. So the chance of survival is followed instead,
    /// less its value at the bottom of each cell and divided by the chance of escape.
    /// </remarks>
    public void FollowEscape(Complex[] claimMass, Func<Cell, bool> isProfitable)
    {
        for (int i = 0; i < _end; i++)
        {
            Flag(i, slabs[i].Growth > SteepestGrowth ? 2 : 0);
        }

        var entering = new Complex[claimMass.Length];
        List<(int Index, double Excess)> suspects = [];
        double logGrowth = 0, inherited = 0;
        for (int i = 0; i < _end && slabs[^1].Above.Exponent != FirstDescent.Never; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Slab slab = slabs[i];
            ComplexMatrix series = slab.Solve(entering, escapes: true);
            double high = series.Cells.Largest(), noise = Noise(slab, Math.Max(high, slab.Gross(entering)));
            Complex top = LegendreSeries.AtEnd(series.Row(0)), left = 1 - top.Scaled(slab.Above.Exponent);
            double before = logGrowth, excess = Tail(series.Row(0)) / ((coverage.Tolerance * high) + noise + inherited);
            logGrowth = Math.Max(0, logGrowth + Math.Log(slab.Growth * left.Size()));
            bool isMagnified = Math.Max(before, logGrowth) > Math.Log(HarmlessGrowth);
            if (isMagnified || (slab.Below.Chance * HarmlessGrowth < 1 && isProfitable(slab.Cell)))
            {
                suspects.Add((i, excess));
            }

            if (isMagnified)
            {
                suspects.ForEach(suspect => Flag(suspect.Index, suspect.Excess));
                suspects.Clear();
            }

            entering = slab.Leaving(entering, series);
            Vectors.AddScaled(entering, -top, claimMass);
            Complex factor = (left.Size() > 1e-8 ? 1 / left : 0).Scaled(i + 1 < slabs.Length ? slab.Above.Exponent - slabs[i + 1].Above.Exponent : 0);
            (entering, inherited) = (Array.ConvertAll(entering, value => value * factor), noise * factor.Size());
        }
    }

    private static double Tail(ReadOnlySpan<Complex> series) => (2 * series[^1].Size()) + (0.2 * series[^2].Size());

    private static double Noise(Slab slab, double size) => 4 * Scalars.Epsilon * (1 + slab.NoiseGain) * size;

    private bool IsInTopLayer(Cell cell) => ReferenceEquals(cell.Layer, slabs[^1].Cell.Layer);

    // How far f still is from its limit.
    private double Remainder(Cell cell, ComplexMatrix series, double noise)
    {
        double most = 0;
        for (int state = 0; state < series.Rows; state++)
        {
            most = Math.Max(most, series.Row(state)[(levelsOff ? 1 : 0)..].Largest());
        }

        return levelsOff ? (most - (8 * noise)) * Math.Max(1, cell.Offset / cell.Width) : most;
    }

    // A cell that is far too wide shows much less decay than there is. Allowing for that spares the cells above from being refined in vain.
    private (double Rate, double Unseen) Foresee(int index, ReadOnlySpan<Complex> series, (double Rate, double Unseen) decay)
    {
        double width = slabs[index].Cell.Width, start = LegendreSeries.AtStart(series).Size(), seen = Math.Log(start / LegendreSeries.AtEnd(series).Size());
        if (!double.IsFinite(seen))
        {
            return decay;
        }

        return Splits[index] == 0 || Tail(series) < 1e-4 * start
            ? (decay.Unseen == 0 ? seen / width : decay.Rate, decay.Unseen)
            : (decay.Rate, decay.Unseen + (seen > 2 ? Math.Max(0, Math.Max(2 * series.Length, decay.Rate * width) - seen) : 0));
    }

    // Returns the least size of f in the cell.
    private double Judge(int index, ComplexMatrix series, double floor, double noise)
    {
        // No polynomial fits x^(λ/r), but the error stays in the lowest cell and fades with the square of the distance.
        Cell cell = slabs[index].Cell;
        double weight = cell.IsSingular && cell.Width <= coverage.Lowest ? Math.Pow(Math.Min(1, cell.Width / Math.Min(unit, coverage.Lowest)), 2) : 1;
        double least = double.PositiveInfinity;
        for (int state = 0; state < series.Rows; state++)
        {
            Span<Complex> row = series.Row(state);
            double high = row.Largest(), size = Math.Max(Math.Min(LegendreSeries.AtStart(row).Size(), LegendreSeries.AtEnd(row).Size()), 1e-6 * high);

            // Rounding is no excuse where f falls steeply: in narrower cells it would be that of the smaller values.
            double excused = noise < 1e-6 * high ? noise * Math.Min(1, 4 * size / high) : noise;
            Flag(index, weight * Math.Max(Tail(row), noise / 4) / ((coverage.Tolerance * Math.Max(size, floor)) + excused));
            least = Math.Min(least, size);
        }

        return least;
    }

    private void Flag(int index, double excess) => Splits[index] = excess > 1 ? Math.Max(Splits[index], Math.Min(8, 1 + (Math.ILogB(excess) / 4))) : Splits[index];
}
