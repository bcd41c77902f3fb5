package files

import "testing"

func TestTextIsDecodedByItsSniffedCharset(t *testing.T) {
	for _, test := range []struct {
		data    string
		charset Charset
		marked  bool
		text    string
	}{
		{"", UTF8, false, ""},
		{"a\r\nb", UTF8, false, "a\nb"},
		{"a\xe9", UTF8, false, "a\xe9"},
		{"\xef\xbb\xbfa", UTF8, true, "a"},
		{"\xff\xfea\x00", UTF16LE, true, "a"},
		{"\xfe\xff\x00a", UTF16BE, true, "a"},
		{"a\x00\xe9\x00", UTF16LE, false, "aé"},
		{"\x00a\x00\xe9", UTF16BE, false, "aé"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", UTF32, true, "a"},
		{"\x00\x00\xfe\xff\x00\x00\x00a", UTF32, true, "a"},
	} {
		if charset, marked := SniffCharset([]byte(test.data)); charset != test.charset || marked != test.marked {
			t.Errorf("%q: charset %d, marked %t", test.data, charset, marked)
		}
		if text, err := DecodeText([]byte(test.data)); text != test.text || err != nil {
			t.Errorf("%q: text %q, error %v", test.data, text, err)
		}
	}
}
