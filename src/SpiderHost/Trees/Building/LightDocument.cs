using AngleSharp.Dom;
using AngleSharp.Html.Construction;
using AngleSharp.Html.Parser.Tokens.Struct;
using AngleSharp.Text;

namespace SpiderHost.Trees.Building;

internal sealed class LightDocument(LightTree tree, TextSource source) : LightNode, IConstructableDocument
{
    private readonly List<(int Parent, string Text)> _lateComments = [];
    private LightElement? _root;

    public LightTree Tree => tree;

    public TextSource Source => source;

    public IDisposable? Builder { get; set; }

    public QuirksMode QuirksMode { get; set; }

    public IConstructableElement? Head { get; set; }

    public IConstructableElement DocumentElement => _root!;

    public bool HasBody { get; set; }

    public int OpenTemplates { get; set; }

    public bool IsLoading => false;

    // A second element here is one that strayed from a table, which the parser puts right only in its own DOM.
    public override void AddNode(IConstructableNode node)
    {
        if (node is LightElement element)
            (_root = _root is null ? element : throw new NeedsDomException()).JoinTree(this, 0, depth: 1);
    }

    public void AddComment(ref StructHtmlToken token) => AddOuterComment(0, ref token);

    /// <summary>
    /// What follows a comment after the body's end still goes into the body, so the comment has to wait.
    /// </summary>
    public void AddOuterComment(int parent, ref StructHtmlToken token)
    {
        if (HasBody)
            _lateComments.Add((parent, token.Data.ToString()));
        else
            tree.AddComment(parent, token.Data);
    }

    public void Complete()
    {
        // Among loose parts of a table, the parser may run past the end of a template that is not its own kind.
        if (OpenTemplates > 0)
            throw new NeedsDomException();
        foreach (var (parent, text) in _lateComments.OrderByDescending(comment => comment.Parent))
            tree.AddComment(parent, text);
        tree.Complete();
    }

    public void TrackError(Exception exception) => throw new NeedsDomException();

    public void Clear() => throw new NeedsDomException();

    public Task WaitForReadyAsync(CancellationToken cancelToken) => Task.CompletedTask;

    public Task FinishLoadingAsync() => Task.CompletedTask;

    public void PerformMicrotaskCheckpoint() { }

    public void ProvideStableState() { }

    public void ApplyManifest() { }
}
