using SpiderHost.Sites;

namespace SpiderHost;

// What a field holds.
public sealed partial class Field
{
    private sealed record Recipe(string Description, Func<Selector, List<Selector>> Select)
    {
        /// <summary>Null for a field that no query finds, such as a constant or a header.</summary>
        public QuerySource? Source { get; init; }

        /// <summary>What <see cref="Select"/> does to the source's matches, in order.</summary>
        public Narrowing[] Narrowings { get; init; } = [];

        /// <summary>Gives a match's value; null means its text, or its link where a URL is wanted.</summary>
        public Func<Selector, string, object?>? Value { get; init; }

        /// <summary>Gives one value for all the matches together.</summary>
        public Func<List<Selector>, object?>? Whole { get; init; }

        public Step[] Steps { get; init; } = [];

        /// <summary>What stands between the texts of several matches.</summary>
        public string Separator { get; init; } = "\n";

        /// <summary>What the steps convert to, and with which format and culture.</summary>
        public string Conversions { get; init; } = "";

        public FileField? File { get; init; }

        /// <summary>The fields of each object in the list.</summary>
        public FieldSet? Inner { get; init; }

        /// <summary>
        /// Gives a match's text, where that is not just what a reader of the whole element would see.
        /// </summary>
        public Func<Selector, object?>? Text { get; init; }

        public string[] ColumnKeys { get; init; } = [];

        /// <summary>The value comes from the URL or the headers, so no rendering can change it.</summary>
        public bool IsOutsideBody { get; init; }

        /// <summary>Of an Atom entry's links, the one to its page is meant.</summary>
        public bool WantsPage { get; init; }

        public bool IsOptional { get; init; }

        public object? Default { get; init; }

        public bool IsRequired { get; init; }

        public bool IsList { get; init; }

        /// <summary>
        /// A step has made something else of the text, so what follows must work on that and not on the match.
        /// </summary>
        public bool HasChangedText { get; init; }

        /// <summary>The value is an object whose members go into the item one by one.</summary>
        public bool Spreads { get; init; }

        public bool IsConstant { get; init; }

        /// <summary>Joining makes no sense for numbers, dates, URLs and regular-expression results.</summary>
        public bool TakesFirst { get; init; }
    }
}
