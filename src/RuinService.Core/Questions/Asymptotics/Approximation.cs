namespace RuinService.Core.Questions.Asymptotics;

/// <summary>A formula for ψ in a state at each of the rising heights, or the reason why its theory does not apply.</summary>
internal readonly record struct Approximation(Func<int, double[]>? ByState, string? Obstacle)
{
    public static implicit operator Approximation(string obstacle) => new(null, obstacle);

    public static Approximation Of(double[] heights, Func<int, double, double> value) => new(state => Array.ConvertAll(heights, height => value(state, height)), null);

    /// <summary>The same values in every state.</summary>
    public static Approximation Of(double[] values) => new(_ => values, null);
}
