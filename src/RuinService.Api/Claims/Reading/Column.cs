namespace RuinService.Api.Claims.Reading;

/// <summary>What the name and the first cells of a column say about it.</summary>
internal sealed class Column
{
    public Column(int index, string name, IEnumerable<Row> sample)
    {
        (Index, Name) = (index, name);
        Cell[] cells = [.. sample.Select(row => row[index]).Where(cell => !Vocabulary.IsMissing(cell.Text))];
        Amount[] amounts = [.. cells.Select(cell => cell.Amount).Where(amount => amount.IsNumber)];
        double[] numbers = Array.ConvertAll(amounts, amount => double.IsNaN(amount.WithPoint) ? amount.WithComma : amount.WithPoint);
        Example = cells.FirstOrDefault(cell => cell.HasDigit, Cell.Empty).Text;
        HoldsNumbers = numbers.Length > 0 && 2 * numbers.Length >= cells.Length;
        HoldsText = cells.Length > 0 && 2 * cells.Count(cell => cell.HasDigit) < cells.Length;
        Mark = (amounts.Any(amount => double.IsNaN(amount.WithComma)), amounts.Any(amount => double.IsNaN(amount.WithPoint))) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => null,
        };

        IsNamedAmount = Vocabulary.NamesAmount(name);
        bool unclaimed = HoldsNumbers && !IsNamedAmount;
        HoldsYears = unclaimed && numbers.All(IsYear);
        HoldsDates = (cells.Length > 0 && 2 * cells.Count(cell => DateText.Parse(cell.Text).IsDate) >= cells.Length)
            || (unclaimed && Vocabulary.NamesDate(name) && 2 * numbers.Count(number => DateText.FromNumber(number).IsDate) > numbers.Length)
            || (unclaimed && !Vocabulary.NamesOther(name) && numbers.All(number => number > 1e7 && double.IsInteger(number) && DateText.FromNumber(number).IsDate));
        Counts = unclaimed && IsCounter(numbers);
        Currencies = [.. cells.All(cell => Amount.IsCurrency(cell.Text)) ? cells.Select(cell => cell.Text).Distinct(StringComparer.OrdinalIgnoreCase) : []];
    }

    public int Index { get; }

    /// <summary>Empty where there is no header.</summary>
    public string Name { get; }

    public string Example { get; }

    public bool IsNamedAmount { get; }

    public bool HoldsNumbers { get; }

    public bool HoldsText { get; }

    public bool HoldsDates { get; }

    public bool HoldsYears { get; }

    /// <summary>Whether it numbers the rows.</summary>
    public bool Counts { get; }

    /// <summary>The only decimal mark under which all its numbers can be read, if there is just one.</summary>
    public DecimalMark? Mark { get; }

    /// <summary>Its different cells, if each is a currency.</summary>
    public string[] Currencies { get; }

    public bool IsNamedOtherwise => Vocabulary.NamesOther(Name) || Vocabulary.NamesDate(Name) || Vocabulary.NamesYear(Name);

    public static bool IsYear(double number) => number is > 1900 and <= 2100 && double.IsInteger(number);

    /// <summary>Whether nearly every number is one more than the one before.</summary>
    public static bool IsCounter(double[] numbers) =>
        numbers.Length > 2 && numbers.Zip(numbers.Skip(1)).Count(pair => pair.Second == pair.First + 1 && double.IsInteger(pair.First)) >= 0.8 * (numbers.Length - 1);

    public override string ToString() => Name.Length > 0 ? $"{Index + 1} {Cell.Quote(Name)}" : $"{Index + 1}";
}
