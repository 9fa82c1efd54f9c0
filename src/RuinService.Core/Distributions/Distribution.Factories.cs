namespace RuinService.Core.Distributions;

// Each factory throws InvalidModelException, which names the faulty argument.
public abstract partial class Distribution
{
    /// <summary>The exponential law with mean 1/rate.</summary>
    public static Distribution Exponential(double rate) => new GammaLaw(1, Guard.Positive(rate));

    /// <summary>The gamma law with mean shape/rate. A whole shape gives the Erlang law.</summary>
    public static Distribution Gamma(double shape, double rate)
    {
        // The incomplete gamma function takes about √shape steps.
        Guard.That(Guard.Positive(shape) <= 1e8, nameof(shape), $"is {shape}; it must be at most 1e8. Beyond that the law is as good as deterministic.");
        return new GammaLaw(shape, Guard.Positive(rate));
    }

    /// <summary>The sum of independent exponentials: the generalised Erlang law.</summary>
    public static Distribution Hypoexponential(IReadOnlyList<double> rates)
    {
        double[] stages = Guard.Each(Guard.NotEmpty(rates), Guard.Positive, nameof(rates));
        return stages.All(rate => rate == stages[0]) ? new GammaLaw(stages.Length, stages[0]) : new MatrixLaw(MatrixForm.Series(stages));
    }

    /// <summary>The time until a Markov chain leaves its transient phases.</summary>
    /// <param name="initial">α, the probability of starting in each phase.</param>
    /// <param name="generator">T, the rates between phases. What a row lacks to add up to 0 is its exit rate.</param>
    public static Distribution PhaseType(IReadOnlyList<double> initial, IReadOnlyList<IReadOnlyList<double>> generator) =>
        new MatrixLaw(PhaseTypeForm.From(initial, generator));

    /// <summary>The law whose Laplace transform is numerator(s)/denominator(s), highest power first.</summary>
    public static Distribution MatrixExponential(IReadOnlyList<double> numerator, IReadOnlyList<double> denominator) =>
        new MatrixLaw(RationalTransform.Realise(numerator, denominator));

    /// <summary>One of several laws, drawn with the given probabilities.</summary>
    public static Distribution Mixture(IReadOnlyList<(double Weight, Distribution Distribution)> components)
    {
        double[] weights = Guard.Probabilities([.. Guard.NotEmpty(components).Select(part => part.Weight)], nameof(components));
        Distribution[] laws = Guard.Each([.. components.Select(part => part.Distribution)], Guard.NotNull, nameof(components));
        return MixtureLaw.Of(weights.Zip(laws));
    }

    /// <summary>The law of e^Y, for Y normal with mean meanlog and standard deviation sdlog.</summary>
    public static Distribution Lognormal(double meanlog, double sdlog)
    {
        Guard.That(Math.Abs(meanlog) < 700, nameof(meanlog), $"is {meanlog}; it is the logarithm of the median, and must lie between -700 and 700.");
        return new LognormalLaw(meanlog, Guard.Positive(sdlog));
    }

    /// <summary>P(X &gt; x) = exp(−(x/scale)^shape).</summary>
    public static Distribution Weibull(double shape, double scale) =>
        shape == 1 ? new GammaLaw(1, 1 / Guard.Positive(scale)) : new WeibullLaw(Guard.Positive(shape), Guard.Positive(scale));

    /// <summary>P(X &gt; x) = (scale/(scale + x))^shape: the "Pareto" of actuar.</summary>
    public static Distribution Lomax(double shape, double scale) => new LomaxLaw(Guard.Positive(shape), Guard.Positive(scale));

    /// <summary>P(X &gt; x) = (min/x)^shape from min on.</summary>
    public static Distribution ParetoTypeOne(double shape, double min) => new ParetoTypeOneLaw(Guard.Positive(shape), Guard.Positive(min));

    /// <summary>The uniform law between min and max.</summary>
    public static Distribution Uniform(double min, double max)
    {
        Guard.That(Guard.NotNegative(min) < Guard.Finite(max), nameof(max), $"is {max}; it must be above min, {min}.");
        return new UniformLaw(min, max);
    }

    /// <summary>Always the same value.</summary>
    public static Distribution Deterministic(double value) => DiscreteLaw.Of([Guard.Positive(value)], null);

    /// <summary>One of the given values, with equal probabilities or with weights that add up to 1.</summary>
    public static Distribution Empirical(IReadOnlyList<double> values, IReadOnlyList<double>? weights = null)
    {
        double[] points = Guard.Each(Guard.NotEmpty(values), Guard.NotNegative, nameof(values));
        double[]? masses = weights is null ? null : Guard.Probabilities(Guard.Count(weights, points.Length), nameof(weights));
        var law = DiscreteLaw.Of(points, masses);
        Guard.That(law.Maximum > 0, nameof(values), $"are all 0; at least one value with a weight must be above 0.");
        return law;
    }
}
