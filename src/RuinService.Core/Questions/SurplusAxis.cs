using RuinService.Core.Processes;

namespace RuinService.Core.Questions;

/// <summary>The surplus values as asked, and the rising distinct heights that an engine is given for them.</summary>
internal sealed class SurplusAxis
{
    // For each value its place among the heights, or −1 below the ruin level. Null where the two lists are alike.
    private readonly int[]? _places;

    /// <param name="surplus">The initial surplus values, in any order.</param>
    /// <param name="process">Gives the ruin level.</param>
    /// <param name="allowRuined">Whether a value may lie below the ruin level.</param>
    public SurplusAxis(IReadOnlyList<double> surplus, RiskProcess process, bool allowRuined)
    {
        Values = [.. Guard.NotEmpty(surplus)];
        var heights = new double[Values.Length];
        double level = process.RuinLevel;
        bool rising = true;
        for (int i = 0; i < heights.Length; i++)
        {
            // The level −c/r is rounded, and so is the same number as typed.
            double height = heights[i] = Math.Abs(Values[i] - level) <= 4e-16 * -level ? 0 : Values[i] - level;
            if (!(double.IsFinite(height) && (allowRuined || height >= 0)))
            {
                throw Guard.Fault($"surplus[{i}]", $"is {Values[i]}; it must be a finite number at or above the ruin level, {level}.");
            }

            rising &= i == 0 ? height >= 0 : height > heights[i - 1];
        }

        Heights = rising ? heights : [.. heights.Where(height => height >= 0).Distinct().Order()];
        _places = rising ? null : Array.ConvertAll(heights, height => height < 0 ? -1 : Array.BinarySearch(Heights, height));
    }

    public double[] Values { get; }

    /// <summary>Empty if every value is below the ruin level.</summary>
    public double[] Heights { get; }

    /// <summary>Results at the heights, put in the order asked.</summary>
    public double[] Spread(double[] atHeights, double belowRuin) => _places is null ? atHeights : Array.ConvertAll(_places, place => place < 0 ? belowRuin : atHeights[place]);
}
