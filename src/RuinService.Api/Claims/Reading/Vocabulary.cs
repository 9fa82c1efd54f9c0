using System.Text.RegularExpressions;

namespace RuinService.Api.Claims.Reading;

/// <summary>What the words in a header or a label suggest, in the main European languages.</summary>
internal static partial class Vocabulary
{
    private const RegexOptions Words = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    public static bool NamesAmount(string name) => AmountWords().IsMatch(Spaced(name)) && !NamesOther(name) && !NamesDate(name) && !NamesYear(name);

    /// <summary>An identifier, a class, or a sum of money that is not a claim.</summary>
    public static bool NamesOther(string name) => OtherWords().IsMatch(Spaced(name));

    public static bool NamesDate(string name) => DateWords().IsMatch(Spaced(name));

    public static bool NamesYear(string name) => YearWords().IsMatch(Spaced(name));

    public static bool NamesOccurrence(string name) => OccurrenceWords().IsMatch(Spaced(name));

    public static bool NamesAnything(string name) => NamesAmount(name) || NamesOther(name) || NamesDate(name) || NamesYear(name);

    public static bool IsMissing(string text) => MissingMarks().IsMatch(text);

    public static bool IsSummary(string text) => text.Length <= 40 && SummaryLabels().IsMatch(text);

    // ClaimID and claim_id become two words.
    private static string Spaced(string name) => WordBreaks().Replace(name.Length > 100 ? name[..100] : name, " ");

    [GeneratedRegex(@"_|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreaks();

    [GeneratedRegex(@"\b(loss(es)?|amounts?|amt|paid|payments?|payout|incurred|costs?|severity|size|value|total|gross|net|reserves?|outstanding|indemnity|damages?|ultimate|charges?|montant|co[uû]t|importe?|importo|monto|valor|bedrag|bel[oø]b|belopp|kwota|schaden|schade|skade|сумма)\b|betrag|höhe|aufwand|zahlung|kosten", Words)]
    private static partial Regex AmountWords();

    [GeneratedRegex(@"\b(id|no|nr|num|number|ref|reference|index|row|key|code|zip|postcode|plz|policy|age|month|quarter|week|type|class|cause|description|status|ratio|premium|deductible|limit|insured|exposure|prime|franchise)\b|#|%|n°|nummer|num[eé]ro|prämie|selbstbehalt|versicherungssumme|(claim|policy|loss)(id|no|nr)\b", Words)]
    private static partial Regex OtherWords();

    [GeneratedRegex(@"(?<!\bto )\b(date|dt|day|dato|fecha|dol|timestamp|occurred|дата)\b|datum|(loss|claim|accident)date|schadentag", Words)]
    private static partial Regex DateWords();

    [GeneratedRegex(@"\b(year|yr|ay|uwy|ann[eé]e|año|anno|jaar|år|год)\b|jahr\b", Words)]
    private static partial Regex YearWords();

    [GeneratedRegex(@"loss|occur|accident|incident|event|\bdol\b|schaden|survenance|sinist|siniestro|skade", Words)]
    private static partial Regex OccurrenceWords();

    [GeneratedRegex(@"^([-.?]*|n\.?/?a\.?|nan|null|none|nil|[-+]?inf(inity)?|#(n/a|nv|[\p{L}/0]+[!?])|#+)$", Words)]
    private static partial Regex MissingMarks();

    [GeneratedRegex(@"^\W*((grand |sub-? ?)?tota(l|ls|le|al|lt)|sum|summe|summa|suma|somme|gesamt(summe|ergebnis)?|insgesamt|zwischensumme|i alt|итого|average|mean|median|mittelwert|moyenne|count|anzahl|max(imum)?|min(imum)?|std\.? ?dev)\b(?! loss$)|\b(total|ergebnis):?$", Words)]
    private static partial Regex SummaryLabels();
}
